package config

import (
	"math"
	"slices"

	"github.com/tausim/tausim/scenarios/internal/yamltree"
	"github.com/tausim/tausim/topology"
)

// The kinds of generated network.
const (
	Path            = "path"
	Ring            = "ring"
	DirectedRing    = "directed-ring"
	Star            = "star"
	Complete        = "complete"
	Grid            = "grid"
	Torus           = "torus"
	Lattice         = "lattice"
	Hypercube       = "hypercube"
	Barbell         = "barbell"
	RandomRegular   = "random-regular"
	ErdosRenyi      = "erdos-renyi"
	RandomGeometric = "random-geometric"
	Tree            = "tree"
)

// Generator describes a generated network, with its defaults filled in.
type Generator struct {
	Kind  string
	Nodes int // of any kind, the inner nodes of a tree included

	Rows, Cols  int     // Grid and Torus
	Bridge      int     // Barbell
	Degree      int     // RandomRegular
	Probability float64 // ErdosRenyi
	Radius      float64 // RandomGeometric

	// A Tree has one of these.
	Fanout []int
	Shape  *Shape
	Agents int // a tree's leaves; otherwise Nodes
}

// Shape is a subtree: a node above Subtrees, or else above that many Leaves, perhaps none.
type Shape struct {
	Leaves   int
	Subtrees []Shape
}

type kind struct {
	name          string
	aliases, keys []string
}

var kinds = []kind{
	{Path, []string{"line", "chain"}, []string{"nodes"}},
	{Ring, []string{"cycle", "circle"}, []string{"nodes", "directed"}},
	{DirectedRing, []string{"directed-cycle"}, []string{"nodes"}},
	{Star, nil, []string{"nodes"}},
	{Complete, []string{"clique", "full", "fully-connected", "full-mesh"}, []string{"nodes"}},
	{Grid, nil, []string{"nodes", "rows", "cols"}},
	{Torus, nil, []string{"nodes", "rows", "cols"}},
	{Lattice, []string{"king"}, []string{"nodes"}},
	{Hypercube, []string{"cube"}, []string{"nodes"}},
	{Barbell, []string{"dumbbell"}, []string{"nodes", "bridge"}},
	{RandomRegular, []string{"regular", "expander"}, []string{"nodes", "degree"}},
	{ErdosRenyi, []string{"er", "gnp", "erdős-rényi", "erdős–rényi", "erdös-rényi", "erdos–renyi"}, []string{"nodes", "probability"}},
	{RandomGeometric, []string{"geometric", "rgg"}, []string{"nodes", "radius"}},
	{Tree, []string{"hierarchy"}, []string{"fanout", "shape"}},
}

// kindOf returns the kind that a word names, or "".
func kindOf(word string) string {
	for _, k := range kinds {
		if yamltree.Same(k.name, word) || find(k.aliases, word) >= 0 {
			return k.name
		}
	}
	return ""
}

func kindNames() (names []string) {
	for _, k := range kinds {
		names = append(names, k.name)
	}
	return names
}

// readGenerator is told how many nodes the scenario lists, if it lists them.
func readGenerator(v value, kind string, listed int) Generator {
	g := Generator{Kind: kind, Nodes: listed}
	if listed == 0 {
		g.Nodes = v.get("nodes").count(0, topology.MaxNodes)
	}
	switch kind {
	case Tree:
		return readTree(v)
	case Grid, Torus:
		g.readSides(v)
	default:
		v.need("nodes", "8")
	}
	n := float64(max(g.Nodes, 1))
	// A random graph is nearly always connected once this share of all pairs is joined.
	connecting := (math.Log(n) + 3) / n
	switch kind {
	case Ring:
		if v.get("directed").flag(false) {
			g.Kind = DirectedRing
		}
	case Barbell:
		g.Bridge = int(v.get("bridge").whole(0, 0, int64(max(g.Nodes-2, 0))))
	case RandomRegular:
		g.Degree = v.get("degree").count(min(4, g.Nodes-1), topology.MaxNodes)
	case ErdosRenyi:
		g.Probability = v.get("probability").share(min(1, connecting), fraction)
	case RandomGeometric:
		g.Radius = v.get("radius").number(math.Sqrt(connecting/2), positive)
	}
	g.Agents = g.Nodes
	return g
}

// readSides works out what is not given of nodes, rows and cols, making the squarest rectangle.
func (g *Generator) readSides(v value) {
	g.Rows, g.Cols = v.get("rows").count(0, topology.MaxNodes), v.get("cols").count(0, topology.MaxNodes)
	if g.Rows == 0 || g.Cols == 0 {
		v.need("nodes", "16 (or give rows and cols)")
	}
	if v.err != nil {
		return
	}
	if g.Rows == 0 && g.Cols == 0 {
		for g.Rows = int(math.Sqrt(float64(g.Nodes))); g.Nodes%g.Rows != 0; {
			g.Rows--
		}
	}
	if g.Rows == 0 {
		g.Rows = g.Nodes / g.Cols
	} else if g.Cols == 0 {
		g.Cols = g.Nodes / g.Rows
	}
	switch nodes := float64(g.Rows) * float64(g.Cols); {
	case nodes > topology.MaxNodes:
		v.get("rows").fail("rows and cols make %.0f nodes, and the limit is %d", nodes, topology.MaxNodes)
	case g.Nodes != 0 && nodes != float64(g.Nodes):
		v.get("nodes").fail("%d nodes do not fill the rectangle that rows and cols ask for", g.Nodes)
	default:
		g.Nodes = int(nodes)
	}
}

func readTree(v value) Generator {
	g := Generator{Kind: Tree}
	v.atMostOne("fanout", "shape")
	size, nodes, leaves := v.get("shape"), 1.0, 1.0
	if size.given() {
		g.Shape = new(readShape(size))
		nodes, leaves = g.Shape.size()
	} else {
		size = v.need("fanout", "[2, 3]")
		for _, level := range size.items() {
			if level.is(yamltree.List) {
				level.fail("fanout has one number for each level; write unequal subtrees under shape")
			}
			g.Fanout = append(g.Fanout, level.count(1, topology.MaxNodes))
			leaves *= float64(g.Fanout[len(g.Fanout)-1])
			nodes += leaves
		}
	}
	if nodes > topology.MaxNodes {
		size.fail("the tree has %.4g nodes, and the limit is %d", nodes, topology.MaxNodes)
		return g
	}
	g.Nodes, g.Agents = int(nodes), int(leaves)
	return g
}

func readShape(v value) (s Shape) {
	if !v.is(yamltree.List) {
		return Shape{Leaves: int(v.whole(0, 0, topology.MaxNodes))}
	}
	for _, item := range v.items() {
		s.Subtrees = append(s.Subtrees, readShape(item))
	}
	return s
}

func (s Shape) size() (nodes, leaves float64) {
	nodes, leaves = 1+float64(s.Leaves), float64(s.Leaves)
	for _, sub := range s.Subtrees {
		n, l := sub.size()
		nodes, leaves = nodes+n, leaves+l
	}
	return nodes, max(leaves, 1)
}

func (s Shape) height() int {
	heights := []int{min(s.Leaves, 1)}
	for _, sub := range s.Subtrees {
		heights = append(heights, 1+sub.height())
	}
	return slices.Max(heights)
}

// Height returns the number of levels of links in a tree.
func (g Generator) Height() int {
	if g.Shape != nil {
		return g.Shape.height()
	}
	return len(g.Fanout)
}
