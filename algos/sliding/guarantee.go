package sliding

import (
	"math"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/costmodel/rates"
)

// constant returns C, where the gap of f after n iterations is at most C/n, or C/(n(n−1)) if
// accelerated. It is the saddle gap of F over m, times 1 + 1/ξ with the prj penalty.
func (p *scheme) constant() float64 {
	c := 2 * math.Sqrt(6*p.diameter) * p.r1 * p.weight
	if p.accelerated {
		c = p.mu*(p.r3/p.r1+7*math.Pow(p.r2/p.r1, 2))*p.diameter + 8*math.Pow(p.r1*p.weight, 2)/p.mu
	}
	if p.xi > 0 {
		c *= 1 + 1/p.xi
	}
	return c / p.m
}

func (p *scheme) gap(n float64) float64 {
	if p.accelerated {
		return p.constant() / (n * (n - 1))
	}
	return p.constant() / n
}

// period returns the least common multiple of the rates, or +Inf if no run is that long.
func (p *scheme) period() float64 {
	var distinct []int
	for _, s := range p.shares {
		distinct = append(distinct, s.rate)
	}
	if period, ok := rates.Period(distinct, math.MaxInt32); ok {
		return float64(period)
	}
	return math.Inf(1)
}

// iterationsTo returns the fewest iterations after which the theorem promises a gap; +Inf for 0.
func (p *scheme) iterationsTo(gap float64) float64 {
	n, period := p.constant()/gap, p.period()
	if p.accelerated {
		n = 0.5 + math.Sqrt(0.25+n)
	}
	if math.IsInf(period, 1) {
		return period
	}
	return math.Ceil(n/period) * period
}

// stepsPerIteration returns 4mM²/(r̄(Σw)²), M being twice the bound on the subgradients.
func (p *scheme) stepsPerIteration() float64 { return 4 * p.m * math.Pow(2*p.L/p.weight, 2) / p.r1 }

// theoremSteps returns the T that the theorem needs for a run of n iterations.
func (p *scheme) theoremSteps(n float64) float64 {
	if !p.accelerated {
		return max(1, math.Floor(n*p.stepsPerIteration()))
	}
	d1 := math.Pow(p.mu*p.r2/p.r1/(2*p.L), 2) * p.diameter / (2 * p.m)
	return max(1, math.Ceil((n-1)*max(5/math.Sqrt(d1), 64*p.r1/d1)))
}

func (b *builder) guarantee(l *layout, p *scheme) *algos.Guarantee {
	g := &algos.Guarantee{Name: "Zhang and Jaillet, Theorem 8", Lapsed: b.Lapsed}
	if p.accelerated {
		g.Name = "Zhang and Jaillet, Theorem 12"
	}
	if b.trusting && b.Lapsed == "" {
		b.Notef("the guarantee holds if the similarity that was given is true; no sample contradicts it")
	}
	period, steps := p.period(), float64(p.inner.at(0))
	covers := func(n float64) bool { return math.Mod(n, period) == 0 && steps >= p.theoremSteps(n) }
	g.Gap = func(iterations int64, _ float64) (float64, bool) {
		n := float64(iterations)
		return p.gap(n), covers(n) && !math.IsInf(p.gap(n), 0)
	}
	if n := p.iterationsTo(b.Accuracy); covers(n) {
		g.Iterations, g.Rounds, g.Calls = n, math.Ceil(n*l.roundsPerIteration()), n*steps+float64(p.warmSteps)
	}
	return g
}

// roundsPerIteration bounds the mean over a period: blocks that are due together overlap.
func (l *layout) roundsPerIteration() float64 {
	problem, chosen := rates.Problem{Objective: rates.Time}, make([]int, len(l.blocks))
	for s, b := range l.blocks {
		problem.Blocks, chosen[s] = append(problem.Blocks, rates.Block{Cost: float64(b.update.Rounds)}), b.rate
	}
	return problem.PerIteration(chosen)
}
