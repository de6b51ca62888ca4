package problem

import (
	"sync"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/internal/vec"
	"github.com/tausim/tausim/scenarios/internal/optimum"
	"github.com/tausim/tausim/sim"
)

// Problem is an algos.Problem and a sim.Judge. It does not change, and is safe for concurrent use.
type Problem struct {
	name  string
	shape algos.Shape
	best  optimum.Solution
	notes []string
	hard  *Hardness
	kind  kind

	// The kind's constants, each computed on first use.
	lipschitzOnce  func() algos.Lipschitz
	curvatureOnce  func() algos.Curvature
	similarityOnce func() float64
}

var (
	_ algos.Problem = (*Problem)(nil)
	_ sim.Judge     = (*Problem)(nil)
)

// kind is what differs between a loss on data, consensus and each hard instance.
type kind interface {
	oracle(i int) sim.Oracle
	objective(x []float64) float64
	objectiveFlops() costmodel.Flops
	lipschitz(radius float64) algos.Lipschitz
	curvature() algos.Curvature
	similarity() float64
}

func assemble(name string, shape algos.Shape, best optimum.Solution, k kind) *Problem {
	p := &Problem{name: name, shape: shape, best: best, kind: k}
	p.lipschitzOnce = sync.OnceValue(func() algos.Lipschitz { return k.lipschitz(p.SolutionNorm()) })
	p.curvatureOnce = sync.OnceValue(k.curvature)
	p.similarityOnce = sync.OnceValue(k.similarity)
	return p
}

// Name returns the name of the loss, or of the kind of problem.
func (p *Problem) Name() string { return p.name }

// Notes returns what a user should know of the optimum.
func (p *Problem) Notes() []string { return p.notes }

// Hardness returns what a hard instance is proven to need, or nil for any other problem.
func (p *Problem) Hardness() *Hardness { return p.hard }

// Features implements sim.Judge.
func (p *Problem) Features() int { return p.shape.Features }

// Objective implements sim.Judge.
func (p *Problem) Objective(x []float64) float64 { return p.kind.objective(x) }

// ObjectiveFlops returns the host's arithmetic for one Objective.
func (p *Problem) ObjectiveFlops() costmodel.Flops { return p.kind.objectiveFlops() }

// Optimum implements sim.Judge.
func (p *Problem) Optimum() (value float64, x []float64) { return p.best.Value, p.best.X }

// OptimumError returns a proven bound on the distance from Optimum's value to f*.
func (p *Problem) OptimumError() float64 { return p.best.Error }

// DistanceError returns a proven bound on the distance, not squared, from Optimum's point to x*.
// It reports false unless f is strongly convex.
func (p *Problem) DistanceError() (float64, bool) {
	mu := p.shape.L2
	if p.shape.Quadratic || mu == 0 {
		mu += (p.Curvature().Mu - mu) / 2 // the half leaves room for the rounding of an eigenvalue
	}
	return p.best.Distance(mu), mu > 0
}

// Shape implements algos.Problem.
func (p *Problem) Shape() algos.Shape { return p.shape }

// SolutionNorm returns the radius or, without a ball, 1.01‖x*‖ rounded up to three digits.
// It is 1 if x* is 0.
func (p *Problem) SolutionNorm() float64 {
	if p.shape.Radius > 0 {
		return p.shape.Radius
	}
	if norm := vec.Norm(p.best.X); norm > 0 {
		return roundUp(1.01 * norm)
	}
	return 1
}

// Lipschitz implements algos.Problem.
func (p *Problem) Lipschitz() algos.Lipschitz { return p.lipschitzOnce() }

// Curvature implements algos.Problem.
func (p *Problem) Curvature() algos.Curvature { return p.curvatureOnce() }

// Similarity implements algos.Problem. It is infinite if the problem is not smooth.
func (p *Problem) Similarity() float64 { return p.similarityOnce() }

// Linear implements algos.Problem. It is zero unless the data is split by features.
func (p *Problem) Linear() algos.Linear {
	if l, ok := p.kind.(*learning); ok && p.shape.Blocks != nil {
		return l.linear()
	}
	return algos.Linear{}
}

// Held implements algos.Problem. It is nil unless the problem is consensus.
func (p *Problem) Held(i int) []float64 {
	if c, ok := p.kind.(*consensus); ok {
		return c.held(i)
	}
	return nil
}

// Oracle implements algos.Problem.
func (p *Problem) Oracle(i int) sim.Oracle { return p.kind.oracle(i) }
