package sliding

import (
	"slices"

	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/internal/vec"
	"github.com/tausim/tausim/sim"
)

// primal is an agent that holds data.
type primal struct {
	*scheme
	k      int
	clocks []*clock
	past   [][]float64 // x^j at j modulo the greatest rate

	x, average []float64 // x^k and x̂^k
	centre, g  []float64
	output     []float64 // the mean of the x̂^j, weighted by θ_j
	thetas     float64   // Σθ_j
}

// clock is an agent's part in all of its blocks that have one rate r.
// A window is the r iterations from one of their updates to the next.
type clock struct {
	rate    int
	duals   []sim.AgentID // who stands for each block towards this agent
	weights []float64
	answers [][]float64

	ahead []float64 // Σθ_{j+r}·x^j over this window
	push  []float64 // Σθ_j·x̂^j over this window, less ahead of the last; at its end, x̃
	pull  []float64 // Σ(K_sᵀy_s)_v
}

func (p *scheme) newPrimal(seats []seat) sim.Agent {
	vector := func() []float64 { return make([]float64, p.features) }
	a := &primal{scheme: p, x: vector(), average: vector(), centre: vector(), g: vector(), output: vector()}
	a.past = slices.Collect(slices.Chunk(make([]float64, p.slowest()*p.features), p.features))
	for _, s := range seats {
		i := slices.IndexFunc(a.clocks, func(c *clock) bool { return c.rate == s.rate })
		if i < 0 {
			i, a.clocks = len(a.clocks), append(a.clocks, &clock{rate: s.rate, ahead: vector(), push: vector(), pull: vector()})
		}
		c := a.clocks[i]
		c.duals, c.weights, c.answers = append(c.duals, s.dual), append(c.weights, s.weight), append(c.answers, nil)
	}

	// Every block that is due is asked before any answer is awaited, so that they overlap.
	var ask, hear []flow.Step
	for _, c := range a.clocks {
		due := func() bool { return a.k%c.rate == 0 }
		ask = append(ask, flow.If(due, flow.Do(c.extrapolate), flow.Send(c.push, c.duals...), flow.Do(c.restart)))
		hear = append(hear, flow.If(due, flow.Receive(c.answers, c.duals...), flow.Do(c.listen)))
	}
	loop := flow.Loop(slices.Concat(ask, hear, []flow.Step{flow.ComputeAtLeast(p.inner.at(0), a.step), flow.Publish(a.output)})...)
	if p.warmSteps > 0 {
		return flow.Agent(flow.ComputeAtLeast(p.warmSteps, a.warmUp), loop)
	}
	return flow.Agent(loop)
}

func (c *clock) extrapolate() { vec.Add(c.push, c.push, c.ahead) }

func (c *clock) restart() {
	vec.Scale(c.push, -1, c.ahead)
	clear(c.ahead)
}

func (c *clock) listen() {
	clear(c.pull)
	for j, answer := range c.answers {
		vec.Axpy(c.pull, c.weights[j], answer)
	}
}

// step is iteration k's proximal step.
func (a *primal) step(w *sim.Work) {
	eta := a.eta(a.k)
	clear(a.centre)
	for _, share := range a.shares {
		vec.Axpy(a.centre, share.rho, a.past[(a.k+len(a.past)-share.rate)%len(a.past)])
	}
	for _, c := range a.clocks {
		vec.Axpy(a.centre, -1/eta, c.pull)
	}
	a.slide(w, a.inner.at(a.k), eta, a.accelerated)
	a.remember()
	a.k++
}

// slide moves x towards the minimiser of f_v(u) + (η/2)‖u − centre‖² by subgradient steps,
// and leaves their weighted mean in average. strong takes the weights that use μ.
func (a *primal) slide(w *sim.Work, steps int, eta float64, strong bool) {
	clear(a.average)
	total := 0.0
	for i := range steps {
		t := float64(i + 1)
		lambda, beta := t+1, t/2
		if strong {
			lambda, beta = t, (t+1)*a.mu/(2*eta)+(t-1)/2
		}
		a.Subgradient(w, a.g, a.x, 0)
		pull := 1 / (1 + beta)
		vec.Slide(a.x, pull, a.centre, beta*pull, -pull/eta, a.g, a.R, a.average, lambda)
		total += lambda
	}
	vec.Scale(a.average, 1/total, a.average)
}

// remember adds x^k and x̂^k to the running sums.
func (a *primal) remember() {
	theta := a.theta(a.k)
	copy(a.past[a.k%len(a.past)], a.x)
	for _, c := range a.clocks {
		vec.Axpy(c.push, theta, a.average)
		vec.Axpy(c.ahead, a.theta(a.k+c.rate), a.x)
	}
	a.thetas += theta
	vec.Sum2(a.output, 1-theta/a.thetas, a.output, theta/a.thetas, a.average)
}

// warmUp minimises f_v alone, and makes the result every iterate before the first.
func (a *primal) warmUp(w *sim.Work) {
	a.slide(w, a.warmSteps, a.warmEta, true)
	copy(a.x, a.average)
	for _, x := range a.past {
		copy(x, a.x)
	}
	for _, c := range a.clocks {
		vec.Scale(c.ahead, float64(c.rate)*(a.theta(0)+a.theta(c.rate-1))/2, a.x)
	}
}
