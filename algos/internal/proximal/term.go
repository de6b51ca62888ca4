package proximal

import (
	"slices"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/internal/vec"
)

// Term is the shared r: L1·‖x‖₁ within a ball. The zero value is r = 0.
type Term struct {
	L1     float64
	Radius float64 // 0 if there is no ball
}

// Of returns the problem's r.
func Of(s *algos.Setup) Term { return Term{s.L1, s.Radius} }

// Prox replaces x by the minimiser of r(u) + ‖u − x‖²/(2·step). Scaling changes no sign
// and no zero, so that is the shrinkage followed by the projection.
func (r Term) Prox(x []float64, step float64) {
	if r.L1 > 0 {
		vec.Shrink(x, x, step*r.L1)
	}
	vec.Project(x, r.Radius)
}

// Publish publishes the point of the ball that is nearest to x, and leaves x alone. Accelerated
// gossip has negative weights, so it can take an agent out of the ball, where f may be below f*.
func (r Term) Publish(x []float64) flow.Step {
	if r.Radius == 0 {
		return flow.Publish(x)
	}
	output := slices.Clone(x)
	return flow.Steps(flow.Do(func() {
		copy(output, x)
		vec.Project(output, r.Radius)
	}), flow.Publish(output))
}
