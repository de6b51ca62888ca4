package topology

import "math"

// closedForm holds the measures of a connected undirected graph that follow from its shape.
type closedForm struct {
	diameter        int
	centre          NodeID
	second, largest float64 // eigenvalues of the unweighted Laplacian; 0 for one node
}

// chord returns 2 − 2cos(2πk/n) without cancellation.
func chord(k, n int) float64 {
	s := math.Sin(math.Pi * float64(k) / float64(n))
	return 4 * s * s
}

// pathForm is for a path whose nodes are numbered along it.
func pathForm(n int) *closedForm {
	switch n {
	case 1:
		return &closedForm{}
	case 2:
		return completeForm(2)
	}
	return &closedForm{diameter: n - 1, centre: NodeID(n-1) / 2, second: chord(1, 2*n), largest: chord(n-1, 2*n)}
}

func ringForm(n int) *closedForm {
	if n < 3 {
		return pathForm(n)
	}
	return &closedForm{diameter: n / 2, second: chord(1, n), largest: chord(n/2, n)}
}

func completeForm(n int) *closedForm {
	return &closedForm{diameter: 1, second: float64(n), largest: float64(n)}
}

// times returns the form of the Cartesian product with a graph of the given size,
// in which the pair (u, v) is node u·size + v.
func (f *closedForm) times(other *closedForm, size int) *closedForm {
	second := min(f.second, other.second)
	if second == 0 {
		second = max(f.second, other.second)
	}
	return &closedForm{
		diameter: f.diameter + other.diameter, centre: f.centre*NodeID(size) + other.centre,
		second: second, largest: f.largest + other.largest,
	}
}

// closedForm returns what g's generator knew or else what its degrees give away, or nil.
func (g *Graph) closedForm() *closedForm {
	if g.known != nil || g.directed || !g.Connected() {
		return g.known
	}
	n, hub, leaf := g.Nodes(), g.busiest(), NodeID(0)
	isTree := g.Arcs() == 2*(n-1)
	switch {
	case n == 1:
		return pathForm(1)
	case float64(g.Arcs()) == orderedPairs(n):
		return completeForm(n)
	case isTree && g.Degree(hub) == n-1:
		return &closedForm{diameter: 2, centre: hub, second: 1, largest: float64(n)}
	case g.Degree(hub) > 2:
		return nil
	case !isTree:
		return ringForm(n)
	}
	for g.Degree(leaf) != 1 {
		leaf++
	}
	form, along := pathForm(n), g.spread(leaf, make([]int32, n), nil)
	form.centre = min(along[(n-1)/2], along[n/2])
	return form
}

// busiest returns the first node of greatest degree.
func (g *Graph) busiest() NodeID {
	best := NodeID(0)
	for v := range NodeID(g.Nodes()) {
		if g.Degree(v) > g.Degree(best) {
			best = v
		}
	}
	return best
}
