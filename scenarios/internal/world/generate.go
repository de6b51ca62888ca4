package world

import (
	"math"

	"github.com/tausim/tausim/internal/rng"
	"github.com/tausim/tausim/scenarios/internal/config"
	"github.com/tausim/tausim/topology"
)

func generate(g config.Generator, seed uint64) (*topology.Network, error) {
	random := rng.New(seed, rng.Graph, 0)
	switch g.Kind {
	case config.Path:
		return topology.Path(g.Nodes)
	case config.Ring:
		return topology.Ring(g.Nodes)
	case config.DirectedRing:
		return topology.DirectedRing(g.Nodes)
	case config.Star:
		return topology.Star(g.Nodes)
	case config.Complete:
		return topology.Complete(g.Nodes)
	case config.Grid:
		return topology.Grid(g.Rows, g.Cols)
	case config.Torus:
		return topology.Torus(g.Rows, g.Cols)
	case config.Lattice:
		return topology.Lattice(g.Nodes)
	case config.Hypercube:
		return topology.Hypercube(g.Nodes)
	case config.Barbell:
		return topology.Barbell(g.Nodes, g.Bridge)
	case config.RandomRegular:
		return topology.RandomRegular(g.Nodes, g.Degree, random)
	case config.ErdosRenyi:
		return topology.ErdosRenyi(g.Nodes, g.Probability, random)
	case config.RandomGeometric:
		return topology.RandomGeometric(g.Nodes, g.Radius, random)
	}
	if g.Shape != nil {
		return topology.ShapedTree(shape(*g.Shape))
	}
	return topology.BalancedTree(g.Fanout)
}

func shape(s config.Shape) topology.Shape {
	tree := make(topology.Shape, s.Leaves)
	for _, sub := range s.Subtrees {
		tree = append(tree, shape(sub))
	}
	return tree
}

// expectedArcs estimates the size of a network before it is generated.
func expectedArcs(g config.Generator) float64 {
	n := float64(g.Nodes)
	switch g.Kind {
	case config.DirectedRing:
		return n
	case config.Complete:
		return n * (n - 1)
	case config.Grid, config.Torus:
		return 4 * n
	case config.Lattice:
		return 8 * n
	case config.Hypercube:
		return n * math.Log2(n)
	case config.Barbell:
		return 2*n + math.Pow(n-float64(g.Bridge), 2)/2
	case config.RandomRegular:
		return n * min(float64(g.Degree), n-1)
	case config.ErdosRenyi:
		return g.Probability * n * (n - 1)
	case config.RandomGeometric:
		r := min(g.Radius, 1)
		return r * r * (math.Pi - 8*r/3 + r*r/2) * n * (n - 1)
	}
	return 2 * n
}

// sizeKey returns the key to blame when a generator refuses its parameters.
func sizeKey(g config.Generator) string {
	switch g.Kind {
	case config.RandomRegular:
		return "degree"
	case config.ErdosRenyi:
		return "probability"
	case config.RandomGeometric:
		return "radius"
	}
	return "nodes"
}
