package sim

import (
	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/topology"
)

// Status says how a run ended.
type Status string

// The ways in which a run ends.
const (
	Reached  Status = "reached"  // the error is at most ε
	Finished Status = "finished" // no ε was asked, and the iterations are done
	Budget   Status = "budget"   // a budget or cap ran out, or the run was interrupted
	Diverged Status = "diverged" // the outputs grew beyond all measure
	Stalled  Status = "stalled"  // every agent waits for ever, or the error has settled above ε
)

// Point is the state of a run at the end of one iteration.
type Point struct {
	Iteration int64
	Time      events.Seconds
	// Rounds is the longest causal chain of messages, each link crossed counting as one.
	Rounds int64
	costmodel.Totals

	Objective float64 // at the mean output
	Gap       float64 // Objective less the optimum
	Error     float64 // in the run's metric
}

// Result is the outcome of a run.
type Result struct {
	Status      Status
	Reason      string // why, unless the status is Reached or Finished
	Interrupted bool   // the context ended the run

	// Point is the iteration that the result describes. If none was completed, its counters
	// are 0, its errors are NaN and Solution is nil.
	Point
	Solution []float64 // the mean output
	// WorstGap is the largest gap of any agent's output. It is NaN where
	// evaluating f once for every agent would cost far more than the run.
	WorstGap float64

	Trace  []Point          // every check, ending with Point
	Ledger costmodel.Ledger // sums to Point.Totals
	Path   CriticalPath
	// Traffic is the state of the network when the simulation stopped,
	// which may be later than Point.
	Traffic Traffic

	Spans    []Span // by their start
	SpansCut bool   // there were more than Config.Spans
}

// Traffic counts the bytes of messages between nodes, end to end.
type Traffic struct{ Sent, Received, InFlight costmodel.Bytes }

// CriticalPath is the chain of computations and messages that ends in the result's last
// publication. Shortening anything else would not have ended the run sooner.
type CriticalPath struct {
	Breakdown
	// Links and Agents give the path's time on each, most first, from the moment From on.
	// From is 0 unless the run outgrew the bounded record that is kept of it.
	Links  []LinkShare
	Agents []AgentShare
	From   events.Seconds
}

// Breakdown divides a length of time by what it was spent on.
type Breakdown struct {
	Computing events.Seconds
	Wire      events.Seconds // latency, jitter and transmission
	Queueing  events.Seconds // behind other messages
	Waiting   events.Seconds // for timers, time-outs and the end of outages
}

// LinkShare is the time that the critical path spent crossing one arc.
type LinkShare struct {
	Arc  topology.ArcID
	Time events.Seconds
}

// AgentShare is the time that the critical path spent in one agent's computations.
type AgentShare struct {
	Agent AgentID
	Time  events.Seconds
}

// Span is one computation, or one message's crossing of one link.
type Span struct {
	From, To  events.Seconds
	Iteration int64          // that it counts towards; always 1 in an asynchronous run
	Arc       topology.ArcID // NoArc for a computation
	Bytes     costmodel.Bytes
	Agent     AgentID // who computed or sent
	Effort    costmodel.Effort
}
