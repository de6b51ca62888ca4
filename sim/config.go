package sim

import (
	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/topology"
)

// Config describes one run.
type Config struct {
	Network *topology.Network
	Model   *costmodel.Model // nil means that computing is free and nothing misbehaves
	Seed    uint64

	Agents  []Agent  // one for each agent of the network
	Oracles []Oracle // by agent; nil if the agents use none
	Helpers []Helper

	Judge Judge
	// Blocks is nil if every output is a whole solution. Otherwise agent j publishes
	// coordinates Blocks[j] up to Blocks[j+1], and the blocks are joined.
	Blocks []int
	// Tick, if positive, makes the observer sample the agents' latest outputs by time instead of
	// by iteration: this far apart, or 1% of the time so far once that is more.
	Tick events.Seconds
	Stop Stop

	Workers  int         // cores of the host to use; 0 means all
	Spans    int         // how many computations and link crossings to keep in the result
	Progress func(Point) // if set, called at every check
	// EventByEvent makes the host put every message through the event queue,
	// even where [Synchronous] agents allow a quicker way to the same result.
	EventByEvent bool
	// Crowded, if set, reports whether other runs are keeping the host's cores busy just now,
	// in which case this one keeps to a single core.
	Crowded func() bool
}

// Stop says when a run ends. A zero field does not apply.
type Stop struct {
	Epsilon float64
	Metric  Metric // Gap if empty
	// JudgeFrom is the first iteration at which reaching Epsilon ends the run.
	JudgeFrom int64
	// ErrorFloor ends the run as stalled once its error has settled above Epsilon.
	ErrorFloor bool

	// Iterations caps the run; with no Epsilon it is the run's length.
	Iterations int64
	// Horizon is the iteration after which the algorithm cannot go on. Unlike Iterations
	// it is not the user's word, and so leaves the default budget in force.
	Horizon int64

	// The budgets. The result is that of the last iteration within them all.
	Time   events.Seconds
	Rounds int64
	Cost   topology.Cost
}

// The default budget ends a run that has no iteration cap and is spending none of its budgets.
const (
	DefaultIterations                 = 1_000_000
	DefaultMessages                   = 100_000_000
	DefaultCalls                      = 500_000_000
	DefaultFlops      costmodel.Flops = 2e12
)
