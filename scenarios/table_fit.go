package scenarios

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/sim"
)

// Fit says how a run's rounds and oracle calls grew as its error fell, beside what theory says.
type Fit struct {
	Algorithm string     `json:"algorithm"`
	Label     string     `json:"label"`
	Status    sim.Status `json:"status"`
	// From and To are the errors between which the trace was fitted. If they are null, Reason says why.
	From   Maybe[float64] `json:"from"`
	To     Maybe[float64] `json:"to"`
	Reason string         `json:"reason,omitempty"`

	Rounds Exponents `json:"rounds"`
	Calls  Exponents `json:"oracle_calls"` // an agent's calls and solves
}

// Exponents describe a count as (1/ε)^Power or as ln(1/ε)^Logs.
// Logs is measured only if the theory has no power of 1/ε.
type Exponents struct {
	Power       Maybe[float64] `json:"power"`
	TheoryPower Maybe[float64] `json:"theory_power"`
	Logs        Maybe[float64] `json:"logs"`
	TheoryLogs  Maybe[float64] `json:"theory_logs"`
}

// What a fit needs of a trace, and at how many errors it reads it.
const (
	leastFall    = 10 // from the first error to the last
	leastRecords = 5  // checks with a new lowest error, in the part that is fitted
	fitLevels    = 32
)

// Fit runs the scenario's algorithms and fits the exponents of each. The world must have an ε.
func (w *World) Fit(ctx context.Context, o RunOptions) ([]Fit, *Result, error) {
	if err := w.needEpsilon(); err != nil {
		return nil, nil, err
	}
	result, err := w.Run(ctx, o)
	if err != nil {
		return nil, nil, err
	}
	fits := make([]Fit, len(result.Runs))
	for i := range fits {
		run := &result.Runs[i]
		fits[i] = fitRun(run, theoryOf(&w.scenario.Algorithms[i].Algorithm, run), result.Network.Agents)
	}
	return fits, result, nil
}

func fitRun(run *Run, theory algos.Complexity, agents int) Fit {
	f := Fit{Algorithm: run.Algorithm, Label: run.Label, Status: run.Status, Rounds: stated(theory.Rounds), Calls: stated(theory.Calls)}
	if run.Detail == nil || run.Status == sim.Diverged {
		f.Reason = run.Reason
		return f
	}
	var d descent
	if d, f.Reason = descentOf(run.Detail.Trace); f.Reason != "" {
		return f
	}
	f.From, f.To = Some(d.from), Some(d.to)
	d.measure(&f.Rounds, func(p *sim.Point) float64 { return float64(p.Rounds) })
	d.measure(&f.Calls, func(p *sim.Point) float64 { return float64(p.MostCalls) + float64(p.Solves)/float64(agents) })
	return f
}

func stated(o algos.Order) Exponents {
	if o.Power == 0 && o.Logs == 0 {
		return Exponents{}
	}
	return Exponents{TheoryPower: Some(o.Power), TheoryLogs: Some(o.Logs)}
}

// descent is the later part of a run's fall: on a logarithmic scale, the half nearer to its lowest error.
type descent struct {
	records         []*sim.Point // the checks that set a new lowest error
	first, from, to float64
}

// descentOf finds the part of a trace to fit, or says why there is none.
func descentOf(trace []sim.Point) (d descent, reason string) {
	for i := range trace {
		if p := &trace[i]; p.Error > 0 && (d.records == nil || p.Error < d.to) {
			d.records, d.to = append(d.records, p), p.Error
		}
	}
	if d.records == nil {
		return d, "the trace is too short to fit: it has no positive error"
	}
	d.first = d.records[0].Error
	d.from = math.Sqrt(d.first) * math.Sqrt(d.to)
	within := 0
	for _, p := range d.records {
		if p.Error <= d.from {
			within++
		}
	}
	switch {
	case d.first < leastFall*d.to:
		reason = fmt.Sprintf("the trace is too short to fit: its error fell less than %d times", leastFall)
	case within < leastRecords:
		reason = fmt.Sprintf("the trace is too short to fit: its error fell at fewer than %d of its later checks", leastRecords)
	}
	return d, reason
}

// measure fits the count at which each of some evenly spaced errors was first reached.
// Between two checks the count is interpolated. A count that is 0 has no exponent.
func (d descent) measure(e *Exponents, count func(*sim.Point) float64) {
	var fall, logFall, spent [fitLevels]float64
	next := 1
	for k := range fitLevels {
		level := max(d.to, d.from*math.Pow(d.to/d.from, float64(k)/(fitLevels-1)))
		for d.records[next].Error > level {
			next++
		}
		above, below := d.records[next-1], d.records[next]
		share := math.Log(above.Error/level) / math.Log(above.Error/below.Error)
		spent[k] = math.Log(count(above) + share*(count(below)-count(above)))
		fall[k] = math.Log(d.first / level)
		logFall[k] = math.Log(fall[k])
	}
	_, power := stat.LinearRegression(fall[:], spent[:], nil, false)
	if e.Power = Some(power); e.TheoryPower.Value == 0 {
		_, logs := stat.LinearRegression(logFall[:], spent[:], nil, false)
		e.Logs = Some(logs)
	}
}
