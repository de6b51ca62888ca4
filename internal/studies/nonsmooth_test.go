package studies

import (
	"math"
	"slices"
	"testing"

	"github.com/tausim/tausim/internal/sweep"
	"github.com/tausim/tausim/scenarios"
)

func TestNonsmoothRegimes(t *testing.T) {
	t.Parallel()
	s := quick(t, "nonsmooth-regimes")
	hinge, hard := s.Axes[2].Values[:3], s.Axes[2].Values[3:]
	inverse := []float64{1, 2, 4} // 1/ε, up to a factor

	// Lower-order terms still count at so coarse an ε, and the hard instance's dimension grows, which
	// costs drs a further d^¼. So each exponent need only be nearer its own power than the other.
	for _, method := range []struct {
		label string
		power float64
	}{{"master-subgradient", 2}, {"subgradient", 2}, {"drs", 1}, {"mspd", 1}} {
		for _, targets := range [][]string{hinge, hard} {
			runs, what := s.along(method.label, targets, "path", "100ms"), method.label+" from "+targets[0]
			exponent(t, "the rounds of "+what, inverse, runs.of(rounds), method.power-0.5, method.power+0.5)
			exponent(t, "the calls of "+what, inverse, runs.of(calls), 1.5, 2.5)
		}
	}

	for _, label := range []string{"master-subgradient", "subgradient", "mspd"} {
		for _, run := range s.along(label, hard, "path", "100ms") {
			aboveItsFloors(t, run)
		}
	}

	summary := s.Summary()
	for c := range s.Cells {
		want := "mspd"
		if s.Values(c)[1] == "0.01ms" {
			want = "master-subgradient"
		}
		if winner, _ := summary.Cells[c].Winner(sweep.Time); !slices.Equal(winner.Labels, []string{want}) {
			t.Errorf("%s: the quickest is %q, want %s", s.Name(c), winner.Labels, want)
		}
	}
}

func aboveItsFloors(t *testing.T, run *sweep.Run) {
	t.Helper()
	least := math.Inf(1)
	for _, bound := range run.Bounds {
		if bound.Kind == scenarios.Floor && bound.Ratio.Float() > 0 {
			least = min(least, bound.Ratio.Float())
		}
	}
	within(t, run.Label+"'s least ratio to a floor", least, 1, math.MaxFloat64) // so there must be one
}
