package scenarios

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/scenarios/internal/config"
	"github.com/tausim/tausim/sim"
)

// RunOptions say how the host runs a scenario. None changes a result's JSON form.
type RunOptions struct {
	Workers int // cores to use; 0 means all
	Spans   int // how many computations and link crossings each run keeps in its Detail
	// Progress, if set, is called at every check of every run, from several goroutines.
	Progress func(Progress)
}

// Progress is the state of one of a scenario's runs.
type Progress struct {
	Run, Runs int // the run's index, and how many there are
	Label     string
	Point     sim.Point
	// Share estimates how much of the run is done, from 0 to 1. It is 1 when the run is over.
	Share float64
}

// Run builds the scenario's network and problem and runs its algorithms.
func (s *Scenario) Run(ctx context.Context, o RunOptions) (*Result, error) {
	world, err := s.Build(ctx)
	if err != nil {
		return nil, err
	}
	return world.Run(ctx, o)
}

// sideBySide is the size of a run, in arcs and numbers held, up to which several run at once.
const sideBySide = 1 << 21

// runsAlone reports whether a run is too large to share the host's memory with others.
func (w *World) runsAlone() bool {
	shape := w.Stage.Problem.Shape()
	return w.Stage.Network.Graph.Arcs()+shape.Agents*shape.Features > sideBySide
}

// Run runs the scenario's algorithms. If ctx ends meanwhile, the result holds what was reached.
func (w *World) Run(ctx context.Context, o RunOptions) (*Result, error) {
	result := w.newResult()
	entries := w.scenario.Algorithms
	result.Runs = make([]Run, len(entries))
	if o.Workers <= 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	lanes := min(o.Workers, len(entries))
	if w.runsAlone() {
		lanes = 1
	}

	// A bad option is found before anything has been simulated.
	prepared := make([]*algos.Prepared, len(entries))
	for i := range entries {
		if len(entries[i].Settings) > 0 || lanes > 1 {
			p, err := w.prepare(&entries[i], entries[i].Settings)
			if err != nil && !isUnsupported(err) {
				return nil, err
			}
			if lanes > 1 || i == 0 {
				prepared[i] = p
			}
		}
	}

	running, abandon := context.WithCancel(ctx)
	defer abandon()
	var next, busy atomic.Int64
	var done sync.WaitGroup
	failures := make([]error, len(entries))
	busy.Store(int64(lanes))
	for range lanes {
		done.Go(func() {
			defer busy.Add(-1)
			for i := int(next.Add(1)) - 1; i < len(entries); i = int(next.Add(1)) - 1 {
				t := trial{World: w, entry: &entries[i], index: i, options: o, crowded: func() bool { return busy.Load() >= int64(o.Workers) }}
				ready := prepared[i]
				prepared[i] = nil
				if result.Runs[i], failures[i] = t.run(running, ready); failures[i] != nil {
					abandon()
				}
			}
		})
	}
	done.Wait()
	for _, err := range failures {
		if err != nil {
			return nil, err
		}
	}
	for i := range result.Runs {
		detail := result.Runs[i].Detail
		result.Interrupted = result.Interrupted || detail != nil && detail.Interrupted
	}
	result.Winner.Time = best(result.Runs, func(r *Run) float64 { return r.Time.Float() })
	result.Winner.Cost = best(result.Runs, func(r *Run) float64 { return r.Cost.Float() })
	return result, nil
}

func isUnsupported(err error) bool {
	var unsupported *algos.UnsupportedError
	return errors.As(err, &unsupported)
}

// prepare builds an entry's algorithm with the given settings.
func (w *World) prepare(entry *config.Entry, settings []algos.Setting) (*algos.Prepared, error) {
	iterations := entry.Iterations
	if iterations == 0 {
		iterations = w.scenario.Stop.Iterations
	}
	p, err := entry.Algorithm.Prepare(w.Stage, iterations, settings...)
	var bad *algos.OptionError
	switch {
	case errors.As(err, &bad):
		return nil, entry.Where(bad.Option).Errorf("%s: %v", entry.Label, bad)
	case err != nil && !isUnsupported(err):
		return nil, fmt.Errorf("%s: %w", entry.Label, err)
	}
	return p, err
}

// trial runs one entry of a scenario.
type trial struct {
	*World
	entry   *config.Entry
	index   int
	options RunOptions
	crowded func() bool
}

// run runs the entry, which p may hold ready.
func (t *trial) run(ctx context.Context, p *algos.Prepared) (run Run, err error) {
	run = Run{Algorithm: t.entry.Algorithm.Name, Label: t.entry.Label, Bounds: []Bound{}, Notes: []string{}}
	defer t.report(sim.Point{}, 1)
	if p == nil {
		if p, err = t.prepare(t.entry, t.entry.Settings); isUnsupported(err) {
			run.Status, run.Reason = Unsupported, err.Error()
			return run, nil
		} else if err != nil {
			return run, err
		}
	}
	if t.entry.Tune {
		if p, err = t.tune(ctx, p, &run); err != nil {
			return run, err
		}
	}
	simulate := t.simulate
	if p.Plan.Agreement != nil {
		simulate = t.simulateAgreement
	}
	res, err := simulate(ctx, p, t.stop, t.options.Spans)
	if err != nil {
		return run, err
	}
	run.fill(p, res)
	run.Bounds = t.bounds(p, &run)
	return run, nil
}

func (t *trial) simulate(ctx context.Context, p *algos.Prepared, stop sim.Stop, spans int) (*sim.Result, error) {
	cfg := p.Config(t.Judge, stop)
	cfg.Workers, cfg.Crowded, cfg.Spans = t.options.Workers, t.crowded, spans
	if t.options.Progress != nil {
		gauge := gauge{stop: cfg.Stop}
		cfg.Progress = func(point sim.Point) { t.report(point, gauge.share(point)) }
	}
	res, err := sim.Run(ctx, cfg)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.entry.Label, err)
	}
	return res, nil
}

func (t *trial) report(point sim.Point, share float64) {
	if t.options.Progress != nil {
		t.options.Progress(Progress{t.index, len(t.scenario.Algorithms), t.entry.Label, point, share})
	}
}
