package topology

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func checkDiameterAndCentre(t *testing.T, g *Graph) {
	t.Helper()
	diameter, centre := bruteForce(g)
	if g.Diameter() != diameter || g.Centre() != centre {
		t.Errorf("%d nodes: diameter %d and centre %d, want %d and %d", g.Nodes(), g.Diameter(), g.Centre(), diameter, centre)
	}
	if d, c := newEccentricities(g).diameter(), newEccentricities(g).centre(); d != diameter || c != centre {
		t.Errorf("%d nodes, no closed form: diameter %d and centre %d, want %d and %d", g.Nodes(), d, c, diameter, centre)
	}
}

// closedShapes returns graphs that have a closed form, some with their nodes shuffled.
func closedShapes() []*Graph {
	var graphs []*Graph
	for n := 1; n <= 9; n++ {
		for _, generate := range []func(int) (*Network, error){Path, Ring, Star, Complete} {
			var order []NodeID
			for _, v := range seeded(n).Perm(n) {
				order = append(order, NodeID(v))
			}
			graphs = append(graphs, must(generate(n)).Graph, must(must(generate(n)).Subset(order)).Graph)
		}
		for rows := 1; rows <= 6; rows++ {
			graphs = append(graphs, must(Grid(rows, n)).Graph, must(Torus(rows, n)).Graph)
		}
		graphs = append(graphs, must(Hypercube(1<<(n-1))).Graph)
	}
	return graphs
}

func TestDiameterAndCentreMatchBruteForce(t *testing.T) {
	eachTangle(t, func(n *Network, _ *rand.Rand) { checkDiameterAndCentre(t, n.Graph) })
	for _, g := range closedShapes() {
		checkDiameterAndCentre(t, g)
	}
	// In these, bounds settle little and most nodes are searched in bulk.
	for seed := range 12 {
		random := seeded(seed)
		nodes := 200 + 2*random.IntN(500)
		checkDiameterAndCentre(t, must(RandomRegular(nodes, 3+seed%3, random)).Graph)
		checkDiameterAndCentre(t, tangle(random, nodes, nodes, 1, seed%2 == 0).Graph)
	}
	checkDiameterAndCentre(t, must(Torus(40, 37)).Graph)
	checkDiameterAndCentre(t, must(DirectedRing(700)).Graph)
}

func TestSearchesInBulkMatchSingleOnes(t *testing.T) {
	for seed := range 4 {
		random := seeded(seed)
		g := tangle(random, 1500, 40+seed*300, 1, seed%2 == 0).Graph
		var sources []NodeID
		for _, v := range random.Perm(1500)[:1100] {
			sources = append(sources, NodeID(v))
		}
		for i, got := range g.reaches(sources) {
			if want := slices.Max(g.Hops(sources[i])); got != want {
				t.Fatalf("seed %d: node %d reaches all in %d hops, want %d", seed, sources[i], got, want)
			}
		}
	}
}
