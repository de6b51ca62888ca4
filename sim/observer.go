package sim

import (
	"fmt"
	"math"

	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/events"
)

const (
	// checkShare spaces the checks: at most this fraction of the run so far apart.
	checkShare = 100
	// maxLead bounds how many iterations an agent may be ahead of the slowest.
	maxLead = 1 << 20
	// maxJournal is the size at which the oldest iteration's charges are posted early.
	maxJournal = 1 << 16
)

// iteration is what is known of an iteration that some agent has begun.
type iteration struct {
	journal   journal
	published int
	rounds    int64
	chain     chain // of the latest publication; of the first agent among equals
	latest    AgentID
	outputs   *outputs // nil if they are not kept
	due       bool     // a check falls on it
}

// snapshot is the latest complete iteration whose outputs were kept: the one that a result describes.
type snapshot struct {
	point   Point
	outputs *outputs
	chain   chain
	path    *CriticalPath // traced at once, if the history may be overwritten before the next snapshot
	records recordID      // the history's length then
	judged  bool
}

// observer completes iterations, keeps the ledger and decides when the run is over.
type observer struct {
	run    *runner
	stop   *Stop
	umpire umpire

	completed int64
	open      []*iteration // open[j] is iteration completed+1+j
	nextCheck int64
	lastOne   int64 // the cap or the horizon
	nearing   bool  // a budget is nearly spent, so every iteration's outputs are kept
	spare     []*outputs

	ledger  costmodel.Ledger // up to the complete iterations, and perhaps part of the next
	earlier costmodel.Ledger // up to last, if ahead is set
	ahead   bool
	last    snapshot
	trace   []Point

	async struct {
		latest    *outputs
		published int64
		chain     chain
	}
}

func newObserver(r *runner) observer {
	o := observer{
		run: r, stop: &r.cfg.Stop, umpire: newUmpire(&r.cfg),
		open: []*iteration{{}}, nextCheck: 1, lastOne: math.MaxInt64,
		ledger: costmodel.NewLedger(r.cfg.Network),
	}
	for _, limit := range [...]int64{o.stop.Iterations, o.stop.Horizon} {
		if limit > 0 {
			o.lastOne = min(o.lastOne, limit)
		}
	}
	if r.cfg.Tick > 0 {
		o.async.latest = o.newOutputs()
		for i := range o.async.latest.given {
			o.async.latest.given[i] = true // an agent that has not published is still at 0
		}
	}
	return o
}

func (o *observer) newOutputs() *outputs {
	if n := len(o.spare); n > 0 {
		out := o.spare[n-1]
		o.spare = o.spare[:n-1]
		return out
	}
	return newOutputs(len(o.run.cfg.Agents), o.run.cfg.Judge.Features(), o.run.cfg.Blocks)
}

// iteration returns the open iteration that a stamp counts towards.
func (o *observer) iteration(stamp int64) *iteration {
	j := int(max(0, stamp-o.completed))
	for j >= len(o.open) {
		o.open = append(o.open, new(iteration))
	}
	return o.open[j]
}

func (o *observer) journal(stamp int64) *journal {
	j := &o.iteration(stamp).journal
	if j.entries() > maxJournal && stamp <= o.completed {
		o.keepLedger()
		j.post(&o.ledger)
	}
	return j
}

// keepLedger saves the last snapshot's ledger before anything more is posted.
func (o *observer) keepLedger() {
	if !o.ahead {
		o.earlier.Links = append(o.earlier.Links[:0], o.ledger.Links...)
		o.earlier.Agents = append(o.earlier.Agents[:0], o.ledger.Agents...)
		o.ahead = true
	}
}

// publish records an agent's output and reports whether the run needs more from it.
func (o *observer) publish(e *Env, output []float64) bool {
	if o.run.over.Load() {
		return false
	}
	if o.async.latest != nil {
		return o.publishAsync(e, output)
	}
	if e.chain.at > o.stop.deadline() { // only a sweep lets an agent get this far
		o.run.sweep.late = true
		return false
	}
	it := o.iteration(e.stamp)
	e.stamp++
	if it.published == 0 || e.chain.at > it.chain.at || e.chain.at == it.chain.at && e.id < it.latest {
		it.chain, it.latest = e.chain, e.id
	}
	if it.published == 0 {
		o.plan(it, e)
	}
	if it.outputs != nil {
		it.outputs.set(e, output)
	}
	it.rounds = max(it.rounds, e.rounds)
	if it.published++; it.published == len(o.run.cfg.Agents) {
		o.complete(it, e.stamp, it.chain)
		*it = iteration{journal: it.journal}
		o.open[copy(o.open, o.open[1:])] = it
	}
	return e.stamp < o.lastOne && !o.run.over.Load()
}

// plan decides, when the first agent ends an iteration, whether its outputs are kept.
func (o *observer) plan(it *iteration, e *Env) {
	k := e.stamp
	it.due = k == o.nextCheck || k == o.lastOne || k == o.stop.JudgeFrom || k == DefaultIterations
	if k == o.nextCheck {
		o.nextCheck += max(1, k/checkShare)
	}
	if it.due || o.nearing {
		it.outputs = o.newOutputs()
	}
	if k-o.completed > maxLead {
		o.run.end(Stalled, fmt.Sprintf("%s is %d iterations ahead of the slowest agent", o.run.describe(e.id), maxLead))
	}
}

func (o *observer) publishAsync(e *Env, output []float64) bool {
	o.async.latest.set(e, output)
	o.async.published++
	o.async.chain = e.chain
	o.open[0].rounds = max(o.open[0].rounds, e.rounds)
	if o.async.published/int64(len(o.run.cfg.Agents)) >= o.lastOne {
		o.sample(e.Now())
	}
	return !o.run.over.Load()
}

// tick samples an asynchronous run and sets the next tick.
func (o *observer) tick(now events.Seconds) {
	o.sample(now)
	if o.run.queue.Len() > 0 {
		next := now + max(o.run.cfg.Tick, now/checkShare)
		if now < o.stop.Time {
			next = min(next, o.stop.Time)
		}
		o.run.schedule(events.Ticket{Time: next, Sequence: o.run.queue.Reserve()}, event{kind: tick})
	}
}

// sample treats the agents' latest outputs as an iteration, numbered by their mean count.
func (o *observer) sample(now events.Seconds) {
	it := o.open[0]
	it.due, it.outputs = true, o.newOutputs()
	it.outputs.copyFrom(o.async.latest)
	path := o.async.chain
	path.catchUp(now)
	o.complete(it, o.async.published/int64(len(o.run.cfg.Agents)), path)
}

// complete closes iteration k, whose last publication ends the given chain.
func (o *observer) complete(it *iteration, k int64, path chain) {
	r := o.run
	if o.stop.Rounds > 0 && it.rounds > o.stop.Rounds {
		r.end(Budget, fmt.Sprintf("the budget of %d rounds ran out", o.stop.Rounds))
		return
	}
	if it.outputs == nil || o.stop.Cost > 0 {
		o.keepLedger()
	}
	it.journal.post(&o.ledger)
	if k > o.completed {
		o.completed, r.spent.eventsAtLastIteration = k, r.spent.events
	}
	if it.outputs == nil {
		return
	}
	point := Point{Iteration: k, Time: path.at, Rounds: it.rounds, Totals: o.ledger.Totals(r.cfg.Network, r.cfg.Model)}
	if o.stop.Cost > 0 && point.Cost > o.stop.Cost*slack {
		r.end(Budget, fmt.Sprintf("the cost budget of %g ran out", o.stop.Cost))
		return
	}
	if o.last.outputs != nil {
		o.spare = append(o.spare, o.last.outputs)
	}
	between := r.history.last - o.last.records
	o.last, o.ahead = snapshot{point: point, outputs: it.outputs, chain: path, records: r.history.last}, false
	if between > r.history.size/2 {
		traced := r.history.trace(path)
		o.last.path = &traced
	}
	o.nearing = o.nearing || o.nearBudget(point)
	if it.due {
		o.check()
	}
}

// nearBudget reports whether a budget may run out within a few checks of the leading agent.
func (o *observer) nearBudget(p Point) bool {
	growth := 1.05 * float64(p.Iteration+int64(len(o.open))+1) / float64(max(p.Iteration, 1))
	near := func(spent, budget float64) bool { return budget > 0 && spent*growth > budget }
	return near(float64(p.Time), float64(o.stop.Time)) || near(float64(p.Rounds), float64(o.stop.Rounds)) ||
		near(float64(p.Cost), float64(o.stop.Cost))
}

// check judges the last snapshot, and ends the run if that is called for.
func (o *observer) check() {
	r, p := o.run, &o.last.point
	o.judge()
	if r.cfg.Progress != nil {
		r.cfg.Progress(*p)
	}
	switch {
	case o.umpire.diverged(*p):
		r.end(Diverged, fmt.Sprintf("the objective had grown to %.3g at iteration %d", p.Objective, p.Iteration))
	case o.reached():
		r.end(Reached, "")
	case p.Iteration >= o.lastOne && o.stop.Epsilon == 0:
		r.end(Finished, "")
	case p.Iteration >= o.lastOne && o.lastOne == o.stop.Iterations:
		r.end(Budget, fmt.Sprintf("the cap of %d iterations was reached", o.lastOne))
	case p.Iteration >= o.lastOne:
		r.end(Budget, fmt.Sprintf("the %d iterations that the method was planned for are done", o.lastOne))
	case o.stop.ErrorFloor && o.stop.Epsilon > 0 && settled(o.trace, o.stop.Epsilon):
		r.end(Stalled, fmt.Sprintf("error floor: by design the method stops short of the optimum, here at %.3g", p.Error))
	default:
		r.overDefault(0, 0)
	}
}

func (o *observer) judge() {
	o.umpire.judge(&o.last.point, o.last.outputs)
	o.last.judged = true
	o.trace = append(o.trace, o.last.point)
}

func (o *observer) reached() bool {
	p := &o.last.point
	return o.stop.Epsilon > 0 && p.Error <= o.stop.Epsilon && p.Iteration >= o.stop.JudgeFrom
}

// conclude fills in the result from the last snapshot.
func (o *observer) conclude(res *Result) {
	res.Ledger = o.ledger
	if o.ahead {
		res.Ledger = o.earlier
	}
	if o.last.outputs == nil {
		res.Objective, res.Gap, res.Error, res.WorstGap = math.NaN(), math.NaN(), math.NaN(), math.NaN()
		return
	}
	if !o.last.judged {
		if o.judge(); o.reached() {
			res.Status, res.Reason = Reached, ""
		}
	}
	res.Point = o.last.point
	res.Solution = append([]float64(nil), o.last.outputs.mean(o.umpire.mean)...)
	res.WorstGap = o.umpire.finalWorst(&res.Point, o.last.outputs)
	o.trace[len(o.trace)-1] = res.Point
	res.Trace = o.trace
	if o.last.path != nil {
		res.Path = *o.last.path
	} else {
		res.Path = o.run.history.trace(o.last.chain)
	}
}
