package sliding

import (
	"math"

	"github.com/tausim/tausim/algos"
)

const (
	mostSteps = 1 << 30 // keeps counts that come from a tiny ε within an int
	// cheapTheory is the most oracle calls in all for which the theorem's T is the default.
	cheapTheory   = 2e7
	mostWarmSteps = 100_000
)

// innerSteps is T_k = first + growth·k, up to most.
type innerSteps struct{ first, growth, most float64 }

func (t innerSteps) at(k int) int { return int(min(t.first+t.growth*float64(k), t.most)) }

func fixedSteps(n float64) innerSteps { return innerSteps{first: n, most: min(n, mostSteps)} }

// length returns the iterations that the theorem's T is set for; +Inf with no ε and no cap.
func (b *builder) length(p *scheme) float64 {
	n := p.iterationsTo(b.Accuracy)
	if b.Iterations > 0 {
		return min(n, float64(b.Iterations))
	}
	return n
}

// innerSteps returns the entry's T_k, and the theorem's T.
func (b *builder) innerSteps(p *scheme) (_ innerSteps, theorem float64) {
	n := b.length(p)
	theorem = p.theoremSteps(n)
	given, ok := b.Given(innerOption)
	switch {
	case ok && given.Word != theory:
		return fixedSteps(given.Number), theorem
	case ok || b.Lapsed == "" && p.m*n*theorem <= cheapTheory:
		return fixedSteps(theorem), theorem
	}
	return innerSteps{first: 16, growth: 1 / p.r1, most: min(theorem, mostSteps)}, theorem
}

func (b *builder) chooseInner(p *scheme) error {
	var theorem float64
	p.inner, theorem = b.innerSteps(p)
	if given, _ := b.Given(innerOption); given.Word == theory && theorem > mostSteps {
		return algos.BadOption(innerOption, "theory needs stop.epsilon or iterations, and an ε at which it is below %d", mostSteps)
	}
	b.Int(innerOption, p.inner.at(0))
	if float64(p.inner.at(0)) < theorem {
		b.lapse("inner is below the theorem's")
	}
	if b.warm {
		steps := math.Ceil(32 * p.m * math.Pow(p.L/p.unlike, 2))
		if p.warmSteps = int(min(steps, mostWarmSteps)); steps > mostWarmSteps {
			b.lapse("the warm start is shortened")
		}
		b.Derived("warm_start_steps", float64(p.warmSteps))
	}
	return nil
}
