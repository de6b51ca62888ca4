package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/events"
)

type eventKind uint8

const (
	arrived     eventKind = iota // message id has crossed a link
	landing                      // its first bit has reached a shared downlink
	promised                     // agent id's computation could be over
	computed                     // it is over
	timerRanOut                  // a timer of agent id
	tick                         // the observer samples
)

type event struct {
	kind eventKind
	id   int32
}

type runner struct {
	over atomic.Bool // read by every core
	_    [64]byte

	cfg        Config
	timedFlops bool // flops take time on some processor
	queue      events.Queue[event]
	envs       []Env
	post       postOffice
	timing     *costmodel.Timing
	pool       pool
	sweep      sweeper
	observer   observer
	history    history
	spans      spanLog

	spent    spending
	traffic  Traffic
	stranded []messageID // on links that are down for good
	status   Status
	reason   string
}

// failure is the panic by which an error leaves the event loop.
type failure struct{ error }

// Run simulates until cfg.Stop says so, every agent waits for ever, or ctx ends; all of those
// give a Result. An error means that cfg is inconsistent or an agent misused its [Env] or panicked.
func Run(ctx context.Context, cfg Config) (result *Result, err error) {
	if err := cfg.check(); err != nil {
		return nil, err
	}
	r := newRunner(cfg)
	defer context.AfterFunc(ctx, func() { r.over.Store(true) })()
	defer func() {
		r.over.Store(true)
		r.pool.close()
		switch cause := recover().(type) {
		case nil:
		case misuse:
			err = errors.New(string(cause))
		case failure:
			err = cause.error
		default:
			err = fmt.Errorf("an agent panicked: %v\n%s", cause, debug.Stack())
		}
	}()
	switch {
	case ctx.Err() != nil:
	case r.sweep.on:
		r.sweepAll()
	default:
		r.loop()
	}
	return r.result(), nil
}

func (c *Config) check() error {
	switch {
	case c.Network == nil || c.Judge == nil:
		return errors.New("a run needs a network and a judge")
	case len(c.Agents) != c.Network.AgentCount():
		return fmt.Errorf("%d agents were given for a network of %d", len(c.Agents), c.Network.AgentCount())
	case c.Oracles != nil && len(c.Oracles) != len(c.Agents):
		return fmt.Errorf("%d oracles were given for %d agents", len(c.Oracles), len(c.Agents))
	case c.Blocks != nil && len(c.Blocks) != len(c.Agents)+1:
		return fmt.Errorf("%d block bounds were given for %d agents", len(c.Blocks), len(c.Agents))
	}
	for _, h := range c.Helpers {
		if h.Node < 0 || int(h.Node) >= c.Network.Graph.Nodes() {
			return fmt.Errorf("a helper is on node %d, which does not exist", h.Node)
		}
	}
	switch c.Stop.Metric {
	case "", Gap, Worst, Relative, Distance:
		return nil
	}
	return fmt.Errorf("there is no metric %q", c.Stop.Metric)
}

func newRunner(cfg Config) *runner {
	if cfg.Model == nil {
		cfg.Model = new(costmodel.Model)
	}
	if cfg.Workers <= 0 {
		cfg.Workers = runtime.GOMAXPROCS(0)
	}
	r := &runner{cfg: cfg, envs: make([]Env, len(cfg.Agents)+len(cfg.Helpers))}
	for i, agent := range cfg.Agents {
		r.envs[i] = Env{run: r, agent: agent, id: AgentID(i), node: cfg.Network.AgentNode(i)}
	}
	for j, h := range cfg.Helpers {
		id := len(cfg.Agents) + j
		r.envs[id] = Env{run: r, agent: h.Agent, id: AgentID(id), node: h.Node}
	}
	for i := range cfg.Model.Processors {
		r.timedFlops = r.timedFlops || cfg.Model.Processors[i].Speed > 0
	}
	r.post = newPostOffice(r)
	r.timing = costmodel.NewTiming(cfg.Network, cfg.Model, cfg.Seed)
	r.pool.spare = min(cfg.Workers, runtime.GOMAXPROCS(0), len(cfg.Agents)) - 1
	r.pool.crowded = cfg.Crowded
	r.pool.jobs = make(chan *job, min(2*len(cfg.Agents), 1<<13))
	r.history = newHistory(len(r.envs))
	r.sweep.on = r.canSweep()
	r.observer = newObserver(r)
	r.spans = spanLog{wanted: cfg.Spans > 0, limit: cfg.Spans}
	return r
}

func (r *runner) holdsData(id AgentID) bool { return int(id) < len(r.cfg.Agents) }

func (r *runner) loop() {
	for i := 0; i < len(r.envs) && !r.over.Load(); i++ {
		e := &r.envs[i]
		e.agent.Start(e)
		r.settle(e)
	}
	if r.cfg.Tick > 0 {
		r.queue.Schedule(r.cfg.Tick, event{kind: tick})
	}
	deadline := r.cfg.Stop.deadline()
	for !r.over.Load() {
		at, ev, ok := r.queue.Pop()
		if !ok {
			r.end(Stalled, r.whoWaits())
		} else if at.Time > deadline {
			r.queue.ScheduleAs(at, ev)
			r.endOfTime()
		} else {
			r.handle(at, ev)
		}
	}
}

func (r *runner) handle(at events.Ticket, ev event) {
	switch ev.kind {
	case arrived:
		r.arrive(messageID(ev.id), at.Time)
	case landing:
		r.land(messageID(ev.id), at.Time)
	case promised:
		r.collect(&r.envs[ev.id], at)
		return // whether this event exists depends on the host, so it is not counted
	case computed:
		r.finish(&r.envs[ev.id])
	case timerRanOut:
		r.ring(&r.envs[ev.id], Timer{at})
	case tick:
		r.observer.tick(at.Time)
	}
	r.count()
}

func (r *runner) count() {
	if r.spent.events++; r.spent.events%guardEvery == 0 {
		r.guard()
	}
}

func (r *runner) ring(e *Env, timer Timer) {
	switch e.state {
	case idle:
		e.chain.catchUp(timer.ticket.Time)
		e.agent.Timer(e, timer)
		r.settle(e)
	case computing:
		e.deferred = true
		e.extras().timers = append(e.extras().timers, timer)
	}
}

// settle does what an agent's method has left to do.
func (r *runner) settle(e *Env) {
	if e.state == asked {
		r.launch(e)
	} else if len(e.held) > 0 {
		r.post.release(e)
	}
}

// end stops the run, for the first reason given.
func (r *runner) end(status Status, reason string) {
	if r.status == "" {
		r.status, r.reason = status, reason
	}
	r.over.Store(true)
}

func (r *runner) endOfTime() {
	r.end(Budget, fmt.Sprintf("the time budget of %g s ran out", r.cfg.Stop.Time))
}

func (r *runner) result() *Result {
	res := &Result{Status: r.status, Reason: r.reason, Traffic: r.traffic, SpansCut: r.spans.cut}
	if r.status == "" {
		res.Status, res.Reason, res.Interrupted = Budget, "interrupted", true
	}
	r.observer.conclude(res)
	res.Traffic.InFlight = r.inFlight()
	for _, s := range r.spans.spans {
		if s.To <= res.Time && s.Iteration <= max(res.Iteration, 1) || res.Solution == nil {
			res.Spans = append(res.Spans, s)
		}
	}
	slices.SortStableFunc(res.Spans, func(a, b Span) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Agent, b.Agent), cmp.Compare(a.Arc, b.Arc), cmp.Compare(a.To, b.To))
	})
	return res
}
