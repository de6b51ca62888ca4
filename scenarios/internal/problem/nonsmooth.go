package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/internal/vec"
	"github.com/tausim/tausim/scenarios/internal/optimum"
	"github.com/tausim/tausim/sim"
	"github.com/tausim/tausim/topology"
)

// HardNonsmooth is the instance behind Theorems 2 and 3 of Scaman, Bach, Bubeck, Lee and
// Massoulié (2018). It takes K round trips and L oracle calls to solve.
type HardNonsmooth struct {
	K, L              int
	Features          int // at least 2K + 1 + L, for which 0 stands
	Lipschitz, Radius float64
	Spread            bool // share each half among a third of the agents instead of one
}

// On poses the instance at the two ends of a network.
func (h HardNonsmooth) On(n *topology.Network) (*Problem, error) {
	if h.Spread {
		return h.Among(FarthestGroups(n, third(n.AgentCount())))
	}
	return h.Among(FarthestGroups(n, 1))
}

// Among poses the instance on the given groups. A holds the max term.
func (h HardNonsmooth) Among(g Groups) (*Problem, error) {
	least := 2*h.K + 1 + h.L
	d := cmp.Or(h.Features, least)
	switch {
	case h.K < 1 || h.L < 1 || !(h.Lipschitz > 0 && h.Radius > 0):
		return nil, fmt.Errorf("hard-nonsmooth needs k, l, lipschitz and radius to be positive")
	case d < least:
		return nil, fmt.Errorf("hard-nonsmooth needs at least 2k + 1 + l = %d features, not %d", least, d)
	}
	roles, err := g.roles()
	if err != nil {
		return nil, err
	}
	k, l := float64(h.K), float64(h.L)
	s := &nonsmooth{Groups: g, roles: roles, k: h.K, l: h.L, features: d}
	s.gamma, s.delta = h.Lipschitz/(9*math.Sqrt(k)), h.Lipschitz/9
	s.beta = s.gamma * (1 + 1/math.Sqrt(2*k))
	s.alpha = math.Hypot(s.gamma/math.Sqrt(k), s.delta/math.Sqrt(l)) / h.Radius

	value := -s.alpha * h.Radius * h.Radius / 2
	if !(value < 0) || !vec.Finite([]float64{value, h.Radius * h.Radius, h.Lipschitz * h.Lipschitz}) {
		return nil, errScale("lipschitz and radius")
	}
	best := optimum.Solution{Value: value, X: s.minimiser(), Error: -8 * ulp * value, Gradient: 8 * ulp * s.alpha * h.Radius}
	p := assemble("hard-nonsmooth", algos.Shape{Agents: g.Agents, Features: d, Radius: h.Radius}, best, s)
	p.hard = &Hardness{Groups: g, FromB: true, start: -value, need: s.need}
	return p, nil
}

// nonsmooth is f = a + b, with coordinates counted from 1 and the paper's constants divided by m:
//
//	a = γ·Σ|θ_2i − θ_2i−1| + δ·max(θ_2k+2, …, θ_2k+1+l)
//	b = γ·Σ|θ_2i+1 − θ_2i| − βθ_1 + (α/2)‖θ‖²
type nonsmooth struct {
	Groups
	roles                     []role
	k, l, features            int
	alpha, beta, gamma, delta float64
}

// minimiserEntries returns θ*_1, the value of the next 2k entries, and that of the l after them.
func (s *nonsmooth) minimiserEntries() (first, chain, top float64) {
	k := float64(s.k)
	return s.gamma / (math.Sqrt(2*k) * s.alpha), s.gamma / (2 * k * s.alpha), -s.delta / (float64(s.l) * s.alpha)
}

func (s *nonsmooth) minimiser() []float64 {
	first, chain, top := s.minimiserEntries()
	return slices.Concat([]float64{first}, filled(2*s.k, chain), filled(s.l, top), make([]float64, s.features-2*s.k-1-s.l))
}

// top returns the coordinates under the max.
func (s *nonsmooth) top(x []float64) []float64 { return x[2*s.k+1:][:s.l] }

func (s *nonsmooth) objective(x []float64) float64 {
	var steps float64
	for j := range 2 * s.k {
		steps += math.Abs(x[j+1] - x[j])
	}
	return s.gamma*steps + s.delta*slices.Max(s.top(x)) - s.beta*x[0] + s.alpha/2*vec.Dot(x, x)
}

func (s *nonsmooth) objectiveFlops() costmodel.Flops { return costmodel.Flops(4 * s.features) }
func (s *nonsmooth) similarity() float64             { return math.Inf(1) }

func (s *nonsmooth) lipschitz(radius float64) algos.Lipschitz {
	// With shares a and b, θ_1 has a slope of at most aγ + bβ, the inner entries of the chain
	// (a + b)γ, its last bγ, and one entry under the max aδ.
	bound := func(a, b float64) float64 {
		first, inner, last, top := a*s.gamma+b*s.beta, (a+b)*s.gamma, b*s.gamma, a*s.delta
		return math.Sqrt(first*first+float64(2*s.k-1)*inner*inner+last*last+top*top) + b*s.alpha*radius
	}
	local := byRole(s.roles, func(r role) float64 { return bound(s.shares(r)) })
	return algos.Lipschitz{Global: bound(1, 1), Local: local, Loss: slices.Max(local)}
}

func (s *nonsmooth) curvature() algos.Curvature {
	mu := byRole(s.roles, func(r role) float64 {
		_, b := s.shares(r)
		return b * s.alpha
	})
	return algos.Curvature{Mu: s.alpha, L: math.Inf(1), LocalMu: mu, LocalL: filled(s.Agents, math.Inf(1))}
}

// need rests on two facts. After p crossings only the first p + 1 entries of the chain can be
// non-zero, and after c calls in A only c of those under the max. f is a sum over the two parts.
func (s *nonsmooth) need(epsilon float64, distance bool) (n Need) {
	_, chain, top := s.minimiserEntries()
	k, l := float64(s.k), float64(s.l)
	if distance {
		// So many entries may still be 0.
		n.Crossings = int(max(0, 2*k-math.Floor(epsilon/(chain*chain))))
		n.Calls = int(max(0, l-math.Floor(epsilon/(top*top))))
	} else {
		// The least gap of each part while its last entry is 0.
		chainGap, topGap := s.alpha*k*chain*chain, s.alpha*l*top*top/2
		n.Either = epsilon >= max(chainGap, topGap) && epsilon < chainGap+topGap
		if n.Either || epsilon < chainGap {
			n.Crossings = 2 * s.k
		}
		if n.Either || epsilon < topGap {
			n.Calls = s.l
		}
	}
	switch {
	case s.Agents > 1:
		return n
	case n.Either:
		return Need{}
	}
	return Need{Calls: n.Calls}
}

func (s *nonsmooth) oracle(i int) sim.Oracle {
	a, b := s.shares(s.roles[i])
	return nonsmoothOracle{s, a, b}
}

// nonsmoothOracle gives nothing away: sign(0) is 0, and of equal maxima the first counts.
type nonsmoothOracle struct {
	*nonsmooth
	a, b float64 // the agent's shares
}

func (o nonsmoothOracle) Flops() costmodel.Flops { return costmodel.Flops(2 * o.features) }

func (o nonsmoothOracle) Gradient(dst, x []float64) {
	vec.Scale(dst, o.b*o.alpha, x)
	dst[0] -= o.b * o.beta
	slopes := [2]float64{o.a * o.gamma, o.b * o.gamma}
	for j := range 2 * o.k {
		slope := slopes[j%2] * float64(cmp.Compare(x[j+1], x[j]))
		dst[j+1] += slope
		dst[j] -= slope
	}
	highest, top := 0, o.top(x)
	for j, v := range top {
		if v > top[highest] {
			highest = j
		}
	}
	o.top(dst)[highest] += o.a * o.delta
}

func errScale(keys string) error {
	return fmt.Errorf("the objective leaves the range of floating point; bring %s nearer to 1", keys)
}
