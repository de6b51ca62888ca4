package topology

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// drawConnected repeats draw, which may give up and return nil, until its network is connected.
// A small graph gets 1,000 tries and a huge one 5, and none is made if all would surely fail: a draw is
// expected to leave at least isolated nodes with no link, and leaves none with a chance of about e^−isolated.
func drawConnected(nodes int, arcs, isolated float64, what, remedy string, draw func() (*Network, error)) (*Network, error) {
	if err := checkSize(float64(nodes), arcs); err != nil {
		return nil, err
	}
	tries := min(max(int(2e7/(float64(nodes)+arcs)), 5), 1000)
	if float64(tries)*math.Exp(-isolated) < 1e-3 {
		return nil, fmt.Errorf("%s is almost never connected, as about %.0f nodes get no link: %s", what, isolated, remedy)
	}
	for range tries {
		if n, err := draw(); err != nil || n != nil && n.Graph.Connected() {
			return n, err
		}
	}
	return nil, fmt.Errorf("none of %d draws of %s was connected: %s", tries, what, remedy)
}

// isolatedNodes returns how many nodes are expected to have no link, if each pair is joined with this chance.
func isolatedNodes(nodes int, chance float64) float64 {
	return float64(nodes) * math.Pow(1-min(chance, 1), float64(nodes-1))
}

func drawn(nodes int, edges []Edge, places []Place) (*Network, error) {
	g, err := NewGraph(nodes, edges)
	if err != nil {
		return nil, err
	}
	return generated(g, places), nil
}

// safeDensity is a share of all pairs at which a random graph is usually connected.
func safeDensity(nodes int) float64 { return min(1, (math.Log(float64(nodes))+3)/float64(nodes)) }

// ErdosRenyi joins each pair of nodes with probability p, and draws again until the graph is connected.
// It skips from edge to edge (Batagelj and Brandes, 2005), so a draw takes O(nodes + edges).
func ErdosRenyi(nodes int, p float64, random *rand.Rand) (*Network, error) {
	if !(p >= 0 && p <= 1) {
		return nil, fmt.Errorf("the probability of an edge must be from 0 to 1, not %g", p)
	}
	what := fmt.Sprintf("an Erdős–Rényi graph with %d nodes and probability %g", nodes, p)
	remedy := fmt.Sprintf("raise the probability to about %.2g", safeDensity(nodes))
	pairs, logMiss := orderedPairs(nodes)/2, math.Log1p(-p)
	return drawConnected(nodes, 2*p*pairs, isolatedNodes(nodes, p), what, remedy, func() (*Network, error) {
		var edges []Edge
		for v, w := int64(1), int64(-1); p > 0 && v < int64(nodes); {
			w += 1 + int64(min(random.ExpFloat64()/-logMiss, pairs))
			for ; w >= v && v < int64(nodes); v++ {
				w -= v
			}
			if v < int64(nodes) {
				edges = append(edges, Edge{NodeID(v), NodeID(w)})
			}
		}
		return drawn(nodes, edges, circle(nodes, 0, 0))
	})
}

// RandomGeometric scatters nodes over the unit square, joins those at most radius apart,
// and draws again until the graph is connected. A draw takes O(nodes + edges).
func RandomGeometric(nodes int, radius float64, random *rand.Rand) (*Network, error) {
	if !(radius >= 0) {
		return nil, fmt.Errorf("the radius of a random geometric graph must be at least 0, not %g", radius)
	}
	what := fmt.Sprintf("a random geometric graph with %d nodes and radius %g", nodes, radius)
	remedy := fmt.Sprintf("raise the radius to about %.2g", math.Sqrt(safeDensity(nodes)/2))
	r := min(radius, 1)
	share := r * r * (math.Pi - 8*r/3 + r*r/2) // the chance that two points are within r
	return drawConnected(nodes, share*orderedPairs(nodes), isolatedNodes(nodes, math.Pi*r*r), what, remedy, func() (*Network, error) {
		places := make([]Place, nodes)
		for v := range places {
			places[v] = at(random.Float64(), random.Float64())
		}
		return drawn(nodes, closePairs(places, radius), places)
	})
}

// closePairs sorts the places into square cells no narrower than radius, and compares only cells that touch.
func closePairs(places []Place, radius float64) []Edge {
	side := int(max(1, min(1/radius, math.Sqrt(float64(len(places))))))
	type point struct {
		x, y float64
		node NodeID
	}
	cell := func(p Place) int { return int(p.Y*float64(side))*side + int(p.X*float64(side)) }
	first := make([]int32, side*side+2)
	for _, p := range places {
		first[cell(p)+2]++
	}
	for c := range side * side {
		first[c+2] += first[c+1]
	}
	points := make([]point, len(places))
	for v, p := range places {
		points[first[cell(p)+1]] = point{p.X, p.Y, NodeID(v)}
		first[cell(p)+1]++
	}
	var edges []Edge
	for i, p := range points {
		row, col := int(p.y*float64(side)), int(p.x*float64(side))
		for r := row; r <= min(row+1, side-1); r++ {
			from, to := first[r*side+max(col-1, 0)], first[r*side+min(col+2, side)]
			for _, q := range points[max(from, int32(i+1)):to] {
				if dx, dy := p.x-q.x, p.y-q.y; dx*dx+dy*dy <= radius*radius {
					edges = append(edges, Edge{p.node, q.node})
				}
			}
		}
	}
	return edges
}

// RandomRegular returns a connected random graph in which every node has the same degree.
// It pairs the ends of edges at random and draws again for those that clash, after
// Steger and Wormald (1999), which is close to uniform when the degree is small.
func RandomRegular(nodes, degree int, random *rand.Rand) (*Network, error) {
	if err := checkSize(float64(nodes), 0); err != nil {
		return nil, err
	}
	if least := min(2, nodes-1); degree < least || degree >= nodes {
		return nil, fmt.Errorf("a connected regular graph of %d nodes has a degree from %d to %d, not %d", nodes, least, nodes-1, degree)
	}
	if nodes%2 == 1 && degree%2 == 1 {
		return nil, fmt.Errorf("no graph has %d nodes of degree %d: one of the two numbers must be even", nodes, degree)
	}
	what := fmt.Sprintf("a regular graph with %d nodes of degree %d", nodes, degree)
	return drawConnected(nodes, float64(nodes)*float64(degree), 0, what, "try another seed", func() (*Network, error) {
		if degree == 2 { // the only connected shape is one cycle
			return drawn(nodes, randomCycle(nodes, random), circle(nodes, 0, 0))
		}
		sparse := min(degree, nodes-1-degree)
		edges, ok := pairEnds(nodes, sparse, random)
		for try := 0; !ok && try < 50; try++ {
			edges, ok = pairEnds(nodes, sparse, random)
		}
		if !ok {
			return nil, nil
		}
		if sparse != degree {
			edges = assemble(nodes, edges, true).missingEdges()
		}
		return drawn(nodes, edges, circle(nodes, 0, 0))
	})
}

func randomCycle(nodes int, random *rand.Rand) []Edge {
	order, edges := random.Perm(nodes), make([]Edge, nodes)
	for i, v := range order {
		edges[i] = Edge{NodeID(v), NodeID(order[(i+1)%nodes])}
	}
	return edges
}

// pairEnds fails if the last few ends cannot be paired without a loop or a repeat.
func pairEnds(nodes, degree int, random *rand.Rand) ([]Edge, bool) {
	ends := make([]NodeID, nodes*degree)
	for i := range ends {
		ends[i] = NodeID(i / degree)
	}
	edges, taken := make([]Edge, 0, len(ends)/2), make(map[Edge]bool, len(ends)/2)
	for idle := 0; len(ends) > 0 && idle < 50; idle++ {
		random.Shuffle(len(ends), func(i, j int) { ends[i], ends[j] = ends[j], ends[i] })
		left := ends[:0]
		for i := 0; i < len(ends); i += 2 {
			if e := (Edge{min(ends[i], ends[i+1]), max(ends[i], ends[i+1])}); e.From == e.To || taken[e] {
				left = append(left, e.From, e.To)
			} else {
				edges, taken[e], idle = append(edges, e), true, 0
			}
		}
		ends = left
	}
	return edges, len(ends) == 0
}

func (g *Graph) missingEdges() []Edge {
	var edges []Edge
	for v := range NodeID(g.Nodes()) {
		for w := range v {
			if g.Arc(v, w) == NoArc {
				edges = append(edges, Edge{v, w})
			}
		}
	}
	return edges
}
