package scenarios

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/sim"
)

// The quantities of a Bound.
const (
	onTime   = "time"
	onRounds = "rounds"
	onCalls  = "oracle_calls"
	onGap    = "gap"
)

// Why a bound has no value.
var (
	errNoEpsilon = errors.New("no ε was asked for")
	errTuned     = errors.New("the settings were tuned")
	errTooLarge  = errors.New("its constants would take longer to find than the run, on a network this large")
)

// slack is the relative rounding error that a comparison with a bound allows for.
const slack = 1e-9

// The sizes of network, in nodes and arcs, up to which distances and spectra are found for the
// sake of bounds: always, and if the run sent so many messages for each that they add little.
const (
	alwaysSurveyed = 1 << 15
	everSurveyed   = 1 << 21
	messagesToPay  = 100
)

// appraisal sets one run beside the theory.
type appraisal struct {
	*World
	*algos.Prepared
	run        *Run
	row        algos.Complexity // that describes the run; zero if none does
	affordable bool             // the network's distances and spectra may be computed
	list       []Bound
}

// bounds returns what theory says of a finished run.
func (t *trial) bounds(p *algos.Prepared, run *Run) []Bound {
	g := t.Stage.Network.Graph
	size := int64(g.Nodes() + g.Arcs())
	a := appraisal{World: t.World, Prepared: p, run: run, list: []Bound{}}
	a.affordable = size <= alwaysSurveyed || size <= everSurveyed && run.Messages.Value >= messagesToPay*size
	a.row = theoryOf(p.Algorithm, run)
	a.floors()
	a.classBounds()
	a.guarantees()
	a.orders()
	return a.list
}

// theoryOf returns the row of an algorithm's complexities that describes a run, or an empty one.
func theoryOf(a *algos.Algorithm, run *Run) algos.Complexity {
	for _, row := range a.Complexity {
		if describes(row, run.Parameters) {
			return row
		}
	}
	return algos.Complexity{}
}

// describes reports whether a row of the complexity table is about an algorithm with these parameters.
func describes(row algos.Complexity, used Parameters) bool {
	return !slices.ContainsFunc(row.When, func(want algos.Setting) bool {
		got, ok := used.Get(want.Name)
		return !ok || got.Flag != want.Value.Flag || got.Word != want.Value.Word ||
			got.Number != want.Value.Number || !slices.Equal(got.List, want.Value.List)
	})
}

// formula returns a bound's value, or why it has none.
type formula func() (float64, error)

// evaluate calls a formula, which may ask for a spectrum that cannot be found or be a user's own.
func (f formula) evaluate() (value Maybe[float64], reason string) {
	defer func() {
		if cause := recover(); cause != nil {
			value, reason = Maybe[float64]{}, fmt.Sprint(cause)
		}
	}()
	x, err := f()
	if err != nil {
		return value, err.Error()
	}
	if value = Some(x); !value.Valid {
		reason = "it is not finite with these constants"
	}
	return value, reason
}

// add lists a bound with the run's measurement, and returns its place in the list.
// The formula is not called if an obstacle is not nil, or if it is about an ε that was not asked for.
func (a *appraisal) add(b Bound, f formula, obstacles ...error) *Bound {
	if b.Quantity != onGap && a.Stage.Accuracy == 0 {
		obstacles = append(obstacles, errNoEpsilon)
	}
	if i := slices.IndexFunc(obstacles, func(err error) bool { return err != nil }); i >= 0 {
		b.Reason = obstacles[i].Error()
	} else {
		b.Value, b.Reason = f.evaluate()
	}
	missing := "the run ended with no finite gap"
	if b.Quantity == onGap {
		b.Measured = a.run.Gap
	} else if missing = "the run did not reach ε"; a.run.Status == sim.Reached {
		b.Measured = Some(a.spent(b.Quantity))
	}
	switch {
	case !b.Value.Valid:
	case !b.Measured.Valid:
		b.Reason = missing
	case b.Value.Value == 0:
		b.Reason = "the bound is 0"
	default:
		b.Ratio = Some(b.Measured.Value / b.Value.Value)
	}
	a.list = append(a.list, b)
	return &a.list[len(a.list)-1]
}

// when returns err if a condition holds, and otherwise nil.
func when(holds bool, err error) error {
	if holds {
		return err
	}
	return nil
}

// spent returns the run's time, rounds, or the calls and solves of its busiest agent.
func (a *appraisal) spent(quantity string) float64 {
	switch quantity {
	case onTime:
		return a.run.Time.Float()
	case onRounds:
		return a.run.Rounds.Float()
	}
	most := a.run.OracleCallsMax.Value
	if a.run.Solves.Value > 0 {
		for _, agent := range a.run.Detail.Ledger.Agents {
			most = max(most, agent.Calls+agent.Solves)
		}
	}
	return float64(most)
}

// Bugs says, a sentence each, which runs undercut a floor or exceeded a guarantee.
func (r *Result) Bugs() []string {
	var bugs []string
	for _, run := range r.Runs {
		for _, b := range run.Bounds {
			if b.Bug != "" {
				bugs = append(bugs, run.Label+" "+b.Bug)
			}
		}
	}
	return bugs
}
