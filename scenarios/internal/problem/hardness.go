package problem

import "github.com/tausim/tausim/sim"

// Hardness says what any run on a hard instance must do. It binds algorithms that start at 0
// and stay in the span of their subgradients, local solves and messages.
type Hardness struct {
	Groups
	// FromB reports that the first crossing goes from group B to A, and not from A to B.
	FromB bool

	start float64 // f(0) − f*
	need  func(epsilon float64, distance bool) Need
}

// Need is the least work after which an output can be within ε.
type Need struct {
	// Crossings counts passages of information between the groups, in alternating directions,
	// each begun after the last has arrived and an oracle call has been made on it.
	Crossings int
	// Calls counts oracle calls or local solves in group A, each begun after the last has ended.
	Calls int
	// Either reports that one of the two is enough. Otherwise both are needed.
	Either bool
}

// Need returns what it takes to bring the metric to ε or below.
// With one agent no crossing is needed.
func (h *Hardness) Need(metric sim.Metric, epsilon float64) Need {
	if metric == sim.Relative {
		epsilon *= h.start
	}
	// The margin keeps a floor from resting on the rounding of the metric.
	return h.need(epsilon*(1+1e-9)+h.rounding(metric), metric == sim.Distance)
}

func (h *Hardness) rounding(metric sim.Metric) float64 {
	if metric == sim.Distance {
		return 0
	}
	return 16 * ulp * h.start
}
