package scenarios

import (
	"math"
	"strings"
	"testing"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/sim"
)

// traced returns a run whose k-th iteration has taken 3k rounds and k² calls.
func traced(iterations int64, errorAt func(k float64) float64) *Run {
	run := &Run{Detail: &sim.Result{}}
	for k := int64(1); k <= iterations; k++ {
		p := sim.Point{Iteration: k, Rounds: 3 * k, Error: errorAt(float64(k))}
		p.MostCalls = k * k
		run.Detail.Trace = append(run.Detail.Trace, p)
	}
	return run
}

func TestFitRecoversKnownExponents(t *testing.T) {
	near := func(what string, got Maybe[float64], want float64) {
		t.Helper()
		if !(math.Abs(got.Float()-want) < 0.03*want) {
			t.Errorf("%s: got %v, want %v", what, got, want)
		}
	}
	sublinear := algos.Complexity{Rounds: algos.Order{Power: 2}, Calls: algos.Order{Power: 4}}
	f := fitRun(traced(5000, func(k float64) float64 { return 7 / math.Sqrt(k) }), sublinear, 1)
	near("rounds", f.Rounds.Power, 2)
	near("calls", f.Calls.Power, 4)
	if f.Rounds.Logs.Valid {
		t.Errorf("a sublinear method has an exponent of the logarithm: %+v", f.Rounds)
	}

	// The error rises at every other check, and is not measured at every fifth.
	f = fitRun(traced(2000, func(k float64) float64 {
		if math.Mod(k, 5) == 0 {
			return math.NaN()
		}
		return math.Exp(-k/100) * (2 - math.Mod(k, 2))
	}), algos.Complexity{Rounds: algos.Order{Logs: 1}}, 1)
	near("linear rounds", f.Rounds.Logs, 1)
	near("linear calls", f.Calls.Logs, 2)
}

func TestFitRefusesAShortTrace(t *testing.T) {
	for name, run := range map[string]*Run{
		"empty":       traced(0, nil),
		"little fall": traced(80, func(k float64) float64 { return 1 / math.Sqrt(k) }),
		"few checks":  traced(4, func(k float64) float64 { return math.Exp(-5 * k) }),
	} {
		if f := fitRun(run, algos.Complexity{}, 1); f.Rounds.Power.Valid || f.From.Valid || !strings.Contains(f.Reason, "too short") {
			t.Errorf("%s: %+v", name, f)
		}
	}
}
