package topology

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tausim/tausim/internal/lanczos"
)

// Spectrum holds the extreme eigenvalues of a Matrix on the vectors that sum to zero:
// λ₂ and λ_max of a Laplacian, λ_min and λ₂ of a mixing matrix. Both are 0 for one node.
type Spectrum struct {
	Min, Max float64
	// Err says why Min and Max are NaN: the matrix is not symmetric, a weight is
	// negative or not finite, or the iteration did not converge.
	Err error
}

// The most nodes for which all eigenvalues are computed: at once, and after the iteration has
// failed, as it can when weights span many orders of magnitude.
const (
	denseLimit  = 200
	rescueLimit = 2000
)

// Spectrum returns the extreme eigenvalues, working them out on first use: from a closed form where
// the graph has one and the weights are equal, by a dense method for a small graph, and otherwise by
// Lanczos iteration in memory proportional to the graph. The last two find the Laplacian's eigenvalues
// to 10⁻⁹ of themselves or about 10⁻¹⁴ of the largest, whichever is more.
func (m *Matrix) Spectrum() Spectrum {
	return m.spectrum.get(func() Spectrum {
		if m.graph.Nodes() == 1 {
			return Spectrum{}
		}
		second, largest, err := m.laplacian().extremes()
		switch {
		case err != nil:
			return Spectrum{math.NaN(), math.NaN(), fmt.Errorf("the gossip matrix has no usable spectrum: %w", err)}
		case m.mixing:
			return Spectrum{Min: 1 - largest, Max: 1 - second}
		}
		return Spectrum{Min: second, Max: largest}
	})
}

// laplacian is the L behind a Matrix, on two nodes or more.
type laplacian struct {
	graph   *Graph
	weights []float64 // by arc
}

func (m *Matrix) laplacian() laplacian {
	return laplacian{m.graph, floats.ScaleTo(make([]float64, len(m.others)), m.sign(), m.others)}
}

func (l laplacian) check() error {
	g := l.graph
	for a, w := range l.weights {
		switch from, to := g.tail[a], g.head[a]; {
		case g.reverse[a] == NoArc:
			return fmt.Errorf("the link from node %d to node %d is one-way", from, to)
		case !(w >= 0) || math.IsInf(w, 0):
			return fmt.Errorf("the link from node %d to node %d has weight %g", from, to, w)
		case g.reverse[a] < ArcID(a) && w != l.weights[g.reverse[a]]:
			return fmt.Errorf("the link between nodes %d and %d has a different weight each way", to, from)
		}
	}
	return nil
}

func (l laplacian) extremes() (second, largest float64, err error) {
	if err := l.check(); err != nil || len(l.weights) == 0 {
		return 0, 0, err
	}
	if w := l.weights[0]; w == slices.Min(l.weights) && w == slices.Max(l.weights) {
		if form := l.graph.closedForm(); form != nil {
			return w * form.second, w * form.largest, nil
		}
	}
	nodes := l.graph.Nodes()
	if nodes > denseLimit {
		second, largest, err = l.iterate()
	}
	if nodes <= denseLimit || err != nil && nodes <= rescueLimit {
		second, largest, err = l.dense()
	}
	if !l.connected() {
		second = 0 // exactly, whatever rounding left
	}
	return max(second, 0), largest, err
}

// connected reports whether the arcs of positive weight join all the nodes.
func (l laplacian) connected() bool {
	g := l.graph
	if slices.Min(l.weights) > 0 {
		return g.Connected()
	}
	var edges []Edge
	for a, w := range l.weights {
		if w > 0 {
			edges = append(edges, Edge{g.tail[a], g.head[a]})
		}
	}
	return assemble(g.Nodes(), edges, false).Connected()
}

func (l laplacian) dense() (second, largest float64, err error) {
	g, n := l.graph, l.graph.Nodes()
	entries := mat.NewSymDense(n, nil)
	for a, w := range l.weights {
		v := int(g.tail[a])
		entries.SetSym(v, int(g.head[a]), -w)
		entries.SetSym(v, v, entries.At(v, v)+w)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(entries, false) {
		return 0, 0, errors.New("the dense eigenvalue method did not converge")
	}
	values := eigen.Values(nil)
	return values[1], values[n-1], nil
}

// iterate moves the constant vector's eigenvalue from 0 to the mean of the others, where it is not extreme.
func (l laplacian) iterate() (second, largest float64, err error) {
	g, n := l.graph, l.graph.Nodes()
	mean := total(l.weights) / float64(n-1)
	return lanczos.Extremes(n, func(dst, x []float64) {
		shift := mean * total(x) / float64(n)
		for v, own := range x {
			sum, weights := 0.0, l.weights[g.first[v]:g.first[v+1]]
			for j, w := range g.Neighbours(NodeID(v)) {
				sum += weights[j] * (own - x[w])
			}
			dst[v] = sum + shift
		}
	})
}

// total adds in order; the order of floats.Sum depends on where the slice lies in memory.
func total(x []float64) float64 {
	sum := 0.0
	for _, value := range x {
		sum += value
	}
	return sum
}
