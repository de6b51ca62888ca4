package main

import (
	"slices"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/sim"
)

var diffusion = algos.Algorithm{
	Name:     "exact-diffusion",
	Summary:  "adapt, correct, combine",
	Citation: "Yuan, Ying, Zhao and Sayed 2019, Exact diffusion for distributed optimization and learning",
	Assumes:  algos.Assumptions{Smooth: true},
	Options:  []algos.Option{algos.StepScale},
	Build: func(s *algos.Setup) (algos.Plan, error) {
		step := s.Number(algos.StepScale, 1) / slices.Max(s.Problem.Curvature().LocalL)
		return s.Each(func(int) sim.Agent {
			a := &agent{step, s.Vector(), s.Vector(), s.Vector(), s.Vector()}
			return flow.Agent(flow.Loop(
				flow.Compute(a.adaptAndCorrect), // one oracle call
				flow.Mix(s.W(), a.x, a.phi),     // one round: x = Wφ
				flow.Do(a.combine),
				flow.Publish(a.x),
			))
		}), nil
	},
}

type agent struct {
	step           float64
	x, g, psi, phi []float64
}

func (a *agent) adaptAndCorrect(w *sim.Work) {
	w.Gradient(a.g, a.x)
	for j, x := range a.x {
		psi := x - a.step*a.g[j]
		a.phi[j], a.psi[j] = psi+x-a.psi[j], psi
	}
}

// combine makes x = (I + W)φ/2.
func (a *agent) combine() {
	for j := range a.x {
		a.x[j] = (a.x[j] + a.phi[j]) / 2
	}
}
