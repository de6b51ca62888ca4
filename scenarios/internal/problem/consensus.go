package problem

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/internal/rng"
	"github.com/tausim/tausim/internal/vec"
	"github.com/tausim/tausim/scenarios/internal/optimum"
	"github.com/tausim/tausim/sim"
)

// consensus is f_i = ‖x − b_i‖²/2, so that f = f* + ‖x − mean b‖²/2.
type consensus struct {
	agents int
	b      []float64 // the agents' vectors, one after another
	mean   []float64
	least  float64 // f*
}

// NewConsensus returns the problem of averaging one standard normal vector per agent.
// An agent's vector does not depend on how many others there are. It takes 8 bytes a number.
func NewConsensus(agents, features int, seed uint64) *Problem {
	c := &consensus{agents: agents, b: make([]float64, agents*features), mean: make([]float64, features)}
	sums := make([]optimum.Sum, features)
	var source rand.PCG
	random := rand.New(&source)
	for i := range agents {
		source = rng.Source(seed, rng.Data, i)
		b := c.held(i)
		for j := range b {
			b[j] = random.NormFloat64()
			sums[j].Add(b[j])
		}
	}
	for j := range sums {
		c.mean[j] = sums[j].Value() / float64(agents)
	}
	var spread optimum.Sum
	for i := range agents {
		spread.Add(vec.Distance2(c.held(i), c.mean))
	}
	c.least = spread.Value() / float64(2*agents)

	drift := 2 * ulp * (vec.Norm(c.mean) + math.Sqrt(2*c.least)) // of the computed mean
	best := optimum.Solution{Value: c.least, X: c.mean, Error: float64(features+4)*ulp*c.least + drift*drift, Gradient: drift}
	shape := algos.Shape{Agents: agents, Features: features, Smooth: true, Quadratic: true, Consensus: true}
	return assemble("consensus", shape, best, c)
}

func (c *consensus) held(i int) []float64 {
	d := len(c.mean)
	return c.b[i*d : (i+1)*d : (i+1)*d]
}

func (c *consensus) objective(x []float64) float64   { return c.least + vec.Distance2(x, c.mean)/2 }
func (c *consensus) objectiveFlops() costmodel.Flops { return costmodel.Flops(3 * len(c.mean)) }
func (c *consensus) similarity() float64             { return 0 }
func (c *consensus) oracle(i int) sim.Oracle         { return anchor(c.held(i)) }

func (c *consensus) lipschitz(radius float64) algos.Lipschitz {
	local := make([]float64, c.agents)
	for i := range local {
		local[i] = radius + vec.Norm(c.held(i))
	}
	return algos.Lipschitz{Global: radius + vec.Norm(c.mean), Local: local, Loss: slices.Max(local)}
}

func (c *consensus) curvature() algos.Curvature {
	ones := filled(c.agents, 1)
	return algos.Curvature{Mu: 1, L: 1, LocalMu: ones, LocalL: ones}
}

// anchor is the sim.Solver of ‖x − b‖²/2.
type anchor []float64

func (a anchor) Gradient(dst, x []float64) { vec.Sub(dst, x, a) }
func (a anchor) Flops() costmodel.Flops    { return costmodel.Flops(len(a)) }

func (a anchor) Solve(dst, b []float64, c float64) (costmodel.Flops, bool) {
	if !(1+c > 0) {
		return 0, false
	}
	vec.Sum2(dst, 1/(1+c), a, 1/(1+c), b)
	return 2 * a.Flops(), true
}
