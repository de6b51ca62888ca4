package sim

import (
	"math"
	"slices"

	"github.com/tausim/tausim/topology"
)

// sweeper is a shortcut past the event queue, for runs in which the order of events cannot matter.
//
// If every agent is [Synchronous], the agents form a Kahn process network: what each does depends
// on what it is sent, never on when. If also no two agents compete for a link, a message's arrival
// time is known when it is sent. Each agent can then keep its own clock, and the host can visit
// the agents in the order in which they lie in memory, each going as far as its inputs allow.
// That spares the queue and most cache misses, and lets computations share the host's cores even
// when they do not overlap in simulated time. Iterates, counts and times are those of the queue.
type sweeper struct {
	on   bool
	next []AgentID // to be visited in the coming sweep
	late bool      // some agent has passed the time budget
}

// canSweep reports whether the order of events cannot matter.
func (r *runner) canSweep() bool {
	if r.cfg.EventByEvent || r.cfg.Tick > 0 {
		return false
	}
	ownLinks := len(r.cfg.Helpers) == 0 && r.post.overlay == r.cfg.Network.Graph
	for i := range r.envs {
		agent, ok := r.envs[i].agent.(Synchronous)
		if !ok {
			return false
		}
		if !r.timing.Ideal() && (!ownLinks || !agent.NeighboursOnly() || r.timing.SharesDownlink(topology.NodeID(i))) {
			return false
		}
	}
	return true
}

// wake puts an agent in the coming sweep.
func (r *runner) wake(e *Env) {
	if !e.due {
		e.due = true
		r.sweep.next = append(r.sweep.next, e.id)
	}
}

func (r *runner) sweepAll() {
	var turns []AgentID
	for i := 0; i < len(r.envs) && !r.over.Load(); i++ {
		e := &r.envs[i]
		e.agent.Start(e)
		r.settle(e)
		r.finishSums(e)
	}
	for len(r.sweep.next) > 0 {
		turns, r.sweep.next = r.inOrder(r.sweep.next), turns[:0]
		for _, id := range turns {
			if r.over.Load() {
				return
			}
			r.visit(&r.envs[id])
			r.count()
		}
	}
	switch {
	case r.over.Load():
	case r.sweep.late:
		r.endOfTime()
	default:
		r.end(Stalled, r.whoWaits())
	}
}

// inOrder sorts the agents that are due.
func (r *runner) inOrder(due []AgentID) []AgentID {
	if len(due) < len(r.envs)/8 {
		slices.Sort(due)
		return due
	}
	due = due[:0]
	for i := range r.envs {
		if r.envs[i].due {
			due = append(due, AgentID(i))
		}
	}
	return due
}

// visit ends the one thing that an agent was waiting for.
func (r *runner) visit(e *Env) {
	e.due = false
	switch {
	case e.state == retired:
		return
	case e.state == computing:
		r.pool.await(e.job)
		if r.measure(e); !math.IsInf(float64(e.job.end), 1) {
			r.finish(e)
		}
	case e.rare != nil && len(e.rare.timers) > 0:
		timer := e.rare.timers[0]
		e.rare.timers = e.rare.timers[:0]
		r.ring(e, timer)
	default:
		e.agent.Message(e, e.awaited[0])
		r.settle(e)
	}
	r.finishSums(e)
}

// finishSums ends at once the computations that are only time: those of [Env.Spend].
func (r *runner) finishSums(e *Env) {
	for e.state == computing && e.job.do == nil && !r.over.Load() && !math.IsInf(float64(e.job.end), 1) {
		r.finish(e)
	}
}
