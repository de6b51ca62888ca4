package nonsmooth

import (
	"math"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/internal/vec"
	"github.com/tausim/tausim/sim"
)

// primalDual is one agent of mspd.
type primalDual struct {
	*mspdParameters
	slowness float64 // ρ_i: it takes this many times fewer inner steps

	t               float64
	theta, previous []float64 // θ^t and θ^{t−1}
	y               []float64
	push, gossiped  []float64 // 2θ^t − θ^{t−1}, and P of it
	centre, g       []float64
	output          []float64 // the running mean of θ
}

// plan returns agents that iterate for ever or, if agreeFrom is positive, so many times and then gossip their outputs.
func (p *mspdParameters) plan(s *algos.Setup, agreeFrom int64) algos.Plan {
	slowness := p.slowness(s)
	return s.Each(func(i int) sim.Agent {
		a := &primalDual{
			mspdParameters: p, slowness: slowness[i],
			theta: s.Vector(), previous: s.Vector(), y: s.Vector(), push: s.Vector(), gossiped: s.Vector(),
			centre: s.Vector(), g: s.Vector(), output: s.Vector(),
		}
		promise := a.innerSteps()
		if p.batch > 0 {
			promise = 0
		}
		gossip := p.gossip(s, a.gossiped, a.push)
		iteration := flow.Steps(flow.Do(a.extrapolate), gossip, flow.ComputeAtLeast(promise, a.step), flow.Publish(a.output))
		if agreeFrom == 0 {
			return flow.Agent(flow.Loop(iteration))
		}
		return flow.Agent(flow.Repeat(int(agreeFrom), iteration),
			flow.Loop(flow.Do(func() { copy(a.push, a.output) }), gossip, flow.Do(a.agree), flow.Publish(a.output)))
	})
}

// gossip sets dst to P(x): the Laplacian, or x less its Chebyshev average.
func (p *mspdParameters) gossip(s *algos.Setup, dst, x []float64) flow.Step {
	if !p.chebyshev {
		return flow.Mix(s.Laplacian(), dst, x)
	}
	return flow.Steps(flow.Chebyshev(s.Laplacian(), p.rounds, dst, x), flow.Do(func() { vec.Sub(dst, x, dst) }))
}

func (a *primalDual) extrapolate() { vec.Sum2(a.push, 2, a.theta, -1, a.previous) }

func (a *primalDual) innerSteps() int {
	m := float64(a.inner)
	if a.growing {
		m = max(m, min(a.t, a.theorem))
	}
	return int(share(m, a.slowness))
}

// share returns how many of m inner steps an agent of the given slowness takes.
func share(m, slowness float64) float64 { return max(1, math.Ceil(m/slowness-1e-9)) }

// step updates the dual variable, and approximates the proximal step by subgradient steps.
func (a *primalDual) step(w *sim.Work) {
	a.t++
	vec.Axpy(a.y, -a.sigma, a.gossiped)
	vec.Sum2(a.centre, 1, a.theta, a.eta, a.y)
	copy(a.previous, a.theta)
	for j := range a.innerSteps() {
		a.Subgradient(w, a.g, a.theta, a.batch)
		pull := 2 / float64(j+2)
		vec.Slide(a.theta, pull, a.centre, 1-pull, -pull*a.eta/a.agents, a.g, a.R, nil, 0)
	}
	vec.Sum2(a.output, 1-1/a.t, a.output, 1/a.t, a.theta)
}

// agree applies I − P/λ_max(P) to the outputs.
func (a *primalDual) agree() { vec.Axpy(a.output, -1/a.largest, a.gossiped) }
