package sliding

import (
	"cmp"
	"math"
	"slices"

	"github.com/tausim/tausim/algos/internal/lipschitz"
)

// scheme holds the constants that all agents share.
type scheme struct {
	method
	lipschitz.Constants
	features int
	m        float64 // agents
	mu       float64 // μ
	xi       float64 // ξ of the prj penalty; 0 with ccv

	weight     float64 // Σw_s
	unlike     float64 // ã = √Σa_s²
	diameter   float64 // D ≥ ‖X* − X^init‖²/2
	shares     []share // by rate, ascending
	r1, r2, r3 float64 // r̄, r̄₂ and r̄₃

	inner     innerSteps
	warmSteps int // 0 without a warm start
	warmEta   float64
}

// share is the sum of ρ_s over the blocks of one rate.
type share struct {
	rate int
	rho  float64
}

// setRates works out all that depends on the blocks' rates.
func (p *scheme) setRates(blocks []block) {
	p.shares, p.r1, p.r2, p.r3 = nil, 0, 0, 0
	if len(blocks) == 0 {
		p.shares = []share{{1, 1}}
	}
	for _, b := range blocks {
		i, found := slices.BinarySearchFunc(p.shares, b.rate, func(s share, rate int) int { return cmp.Compare(s.rate, rate) })
		if !found {
			p.shares = slices.Insert(p.shares, i, share{rate: b.rate})
		}
		p.shares[i].rho += b.weight / p.weight
	}
	if len(p.shares) == 1 {
		p.shares[0].rho = 1 // free of rounding
	}
	for _, s := range p.shares {
		r := float64(s.rate)
		p.r1, p.r2, p.r3 = p.r1+s.rho*r, p.r2+s.rho*r*r, p.r3+s.rho*r*r*r
	}
}

func (p *scheme) slowest() int { return p.shares[len(p.shares)-1].rate }

// theta returns θ_k, the weight of iteration k.
func (p *scheme) theta(k int) float64 {
	if p.accelerated {
		return float64(k) + 2*p.r2/p.r1
	}
	return 1
}

// eta returns η_k, the inverse of the primal step.
func (p *scheme) eta(k int) float64 {
	if p.accelerated {
		return p.mu * (float64(k) + p.r2/p.r1) / (2 * p.r1 * p.Scale)
	}
	return p.weight * math.Sqrt(8/(3*p.diameter)) / p.Scale
}

// dualStep returns 1/t_s. It shrinks as step_scale lengthens the primal step.
func (p *scheme) dualStep(b *block) float64 {
	own := b.weight / p.weight / (float64(b.rate) * b.norm * b.norm)
	if p.accelerated {
		return own * p.mu / (4 * p.r1 * p.Scale)
	}
	return own * p.eta(0) / 2
}

// dualRadius returns the radius of y_s's ball, or 0 for none.
func (p *scheme) dualRadius(b *block) float64 {
	if p.classic {
		return 0
	}
	return b.lambda
}
