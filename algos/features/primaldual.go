// Package features holds the primal-dual method for linear models whose columns,
// rather than rows, are spread over the agents.
package features

import (
	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/internal/vec"
	"github.com/tausim/tausim/sim"
)

// agent holds the columns X_j and the block θ_j. Agent 0 also holds the labels.
type agent struct {
	*parameters
	self   float64   // its row of the Laplacian
	others []float64 // likewise
	inbox  [][]float64

	t       float64
	theta   []float64
	output  []float64 // the running mean of θ
	lambda  []float64 // λ_j, with an entry for each row, like the three below
	v       []float64
	push    []float64 // 2v⁺ − v, and the Laplacian's products
	product []float64 // X_j(2θ⁺ − θ)
	weigh   func(int, float64) float64
}

func (a *agent) program() sim.Agent {
	a.weigh = a.updateCoordinate
	if a.alone {
		return flow.Agent(flow.Loop(flow.Compute(a.iterateAlone), flow.Publish(a.output)))
	}
	return flow.Agent(flow.Loop(
		flow.Exchange(a.inbox, a.lambda), flow.Compute(a.updatePrimal),
		flow.Exchange(a.inbox, a.push), flow.ComputeAtLeast(0, a.updateDual),
		flow.Publish(a.output),
	))
}

// updateCoordinate takes one coordinate's proximal step, given X_jᵀλ there, and returns 2θ⁺ − θ.
func (a *agent) updateCoordinate(j int, product float64) float64 {
	old := a.theta[j]
	z := old - a.tau/a.rows*product
	a.theta[j] = (z - max(-a.tau*a.l1, min(z, a.tau*a.l1))) / (1 + a.tau*a.l2)
	a.output[j] += (a.theta[j] - a.output[j]) / a.t
	return 2*a.theta[j] - old
}

func (a *agent) updateBlock(w *sim.Work) {
	a.t++
	w.Sweep(a.product, a.lambda, a.weigh)
	w.Charge(costmodel.Flops(5 * len(a.theta)))
}

func (a *agent) updatePrimal(w *sim.Work) {
	a.updateBlock(w)
	vec.Mix(a.push, a.self, a.lambda, a.others, a.inbox)
	vec.Axpy(a.v, -a.tau/a.rows, a.push)
	vec.Sum2(a.push, 1, a.v, -a.tau/a.rows, a.push)
	w.Charge(costmodel.Flops(a.rows * (a.degree + 4)))
}

func (a *agent) updateDual(w *sim.Work) {
	s := a.sigma / a.rows
	vec.Mix(a.push, a.self, a.push, a.others, a.inbox)
	vec.Sum3(a.lambda, 1, a.lambda, s, a.product, s, a.push)
	w.DualProx(a.lambda, s) // does nothing on an agent without the labels
	w.Charge(costmodel.Flops(a.rows * (a.degree + 3)))
}

func (a *agent) iterateAlone(w *sim.Work) {
	s := a.sigma / a.rows
	a.updateBlock(w)
	vec.Axpy(a.lambda, s, a.product)
	w.DualProx(a.lambda, s)
	w.Charge(costmodel.Flops(a.rows))
}
