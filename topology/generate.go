package topology

import (
	"fmt"
	"math"
	"math/bits"
)

// generated returns a network on g with zero links.
func generated(g *Graph, places []Place) *Network {
	return &Network{Graph: g, Links: make([]Link, g.Arcs()), Places: places}
}

func at(x, y float64) Place { return Place{X: x, Y: y, Known: true} }

// circle returns places evenly spaced on the unit circle about (x, 0), the first at the given angle.
func circle(nodes int, x, angle float64) []Place {
	places := make([]Place, nodes)
	for v := range places {
		sin, cos := math.Sincos(angle + 2*math.Pi*float64(v)/float64(nodes))
		places[v] = at(x+cos, sin)
	}
	return places
}

// Path returns nodes in a line.
func Path(nodes int) (*Network, error) {
	if err := checkSize(float64(nodes), 0); err != nil {
		return nil, err
	}
	return Grid(1, nodes)
}

// Ring returns nodes in a cycle.
func Ring(nodes int) (*Network, error) { return ring(nodes, true) }

// DirectedRing returns a cycle in which each node can send only to the next.
func DirectedRing(nodes int) (*Network, error) { return ring(nodes, false) }

func ring(nodes int, bothWays bool) (*Network, error) {
	if err := checkSize(float64(nodes), 0); err != nil {
		return nil, err
	}
	edges := make([]Edge, nodes)
	for v := range edges {
		edges[v] = Edge{NodeID(v), NodeID((v + 1) % nodes)}
	}
	return generated(assemble(nodes, edges, bothWays), circle(nodes, 0, 0)), nil
}

// Star returns node 0 joined to each of the others. The centre is an agent too.
func Star(nodes int) (*Network, error) {
	if err := checkSize(float64(nodes), 0); err != nil {
		return nil, err
	}
	edges := make([]Edge, nodes-1)
	for v := range edges {
		edges[v] = Edge{0, NodeID(v + 1)}
	}
	return generated(assemble(nodes, edges, true), append([]Place{at(0, 0)}, circle(nodes-1, 0, 0)...)), nil
}

// Complete returns nodes that are all joined to each other.
func Complete(nodes int) (*Network, error) {
	if err := checkSize(float64(nodes), orderedPairs(nodes)); err != nil {
		return nil, err
	}
	edges := appendClique(make([]Edge, 0, nodes*(nodes-1)/2), 0, nodes)
	return generated(assemble(nodes, edges, true), circle(nodes, 0, 0)), nil
}

func orderedPairs(nodes int) float64 { return float64(nodes) * float64(nodes-1) }

func appendClique(edges []Edge, from, to int) []Edge {
	for v := from; v < to; v++ {
		for w := v + 1; w < to; w++ {
			edges = append(edges, Edge{NodeID(v), NodeID(w)})
		}
	}
	return edges
}

// Barbell returns two cliques joined by a path. Of the nodes, bridge lie on the path between
// the cliques; with none, one edge joins them. The first clique takes the odd node, if there is one.
// Nodes are numbered from one end to the other.
func Barbell(nodes, bridge int) (*Network, error) {
	if err := checkSize(float64(nodes), 0); err != nil {
		return nil, err
	}
	if most := max(nodes-2, 0); bridge < 0 || bridge > most {
		return nil, fmt.Errorf("a barbell of %d nodes can have 0 to %d of them on its bridge, not %d", nodes, most, bridge)
	}
	left, right := (nodes-bridge+1)/2, (nodes-bridge)/2
	if err := checkSize(float64(nodes), orderedPairs(left)+orderedPairs(right)+2*float64(bridge+1)); err != nil {
		return nil, err
	}
	edges := appendClique(appendClique(nil, 0, left), nodes-right, nodes)
	for v := left; v <= left+bridge && v < nodes; v++ {
		edges = append(edges, Edge{NodeID(v - 1), NodeID(v)})
	}
	places := circle(left, -2, 2*math.Pi/float64(left))
	for i := range bridge {
		places = append(places, at(2*float64(i+1)/float64(bridge+1)-1, 0))
	}
	return generated(assemble(nodes, edges, true), append(places, circle(right, 2, math.Pi)...)), nil
}

// Grid returns a rectangle of nodes, numbered row by row, each joined to those above, below and beside it.
func Grid(rows, cols int) (*Network, error) { return rectangle(rows, cols, false) }

// Torus returns a Grid whose rows and columns wrap round.
func Torus(rows, cols int) (*Network, error) { return rectangle(rows, cols, true) }

func rectangle(rows, cols int, wrap bool) (*Network, error) {
	if rows < 1 || cols < 1 {
		return nil, fmt.Errorf("a grid or torus needs at least one row and one column, not %d by %d", rows, cols)
	}
	if err := checkSize(float64(rows)*float64(cols), 0); err != nil {
		return nil, err
	}
	edges, places := make([]Edge, 0, 2*rows*cols), make([]Place, rows*cols)
	for v := range places {
		r, c := v/cols, v%cols
		places[v] = at(float64(c), float64(rows-1-r))
		if wrap || c+1 < cols {
			edges = append(edges, Edge{NodeID(v), NodeID(r*cols + (c+1)%cols)})
		}
		if wrap || r+1 < rows {
			edges = append(edges, Edge{NodeID(v), NodeID((r+1)%rows*cols + c)})
		}
	}
	g := assemble(rows*cols, edges, true)
	if wrap {
		g.known = ringForm(rows).times(ringForm(cols), cols)
	} else {
		g.known = pathForm(rows).times(pathForm(cols), cols)
	}
	return generated(g, places), nil
}

// Lattice returns a square lattice with diagonals: each node is joined to the eight around it.
// Nodes are numbered in a spiral from node 0 at the centre, so that k² nodes fill a
// k × k square and any other number leaves the outer turn unfinished.
func Lattice(nodes int) (*Network, error) {
	if err := checkSize(float64(nodes), 8*float64(nodes)); err != nil {
		return nil, err
	}
	reach := int(math.Sqrt(float64(nodes)))/2 + 2 // leaves an empty border
	side := 2*reach + 1
	occupant := make([]NodeID, side*side) // 1 + the node in each cell
	edges, places := make([]Edge, 0, 4*nodes), make([]Place, nodes)
	x, y, dx, dy := 0, 0, 0, -1
	for v := range NodeID(nodes) {
		cell := (y+reach)*side + x + reach
		for _, step := range [...]int{-side - 1, -side, -side + 1, -1, 1, side - 1, side, side + 1} {
			if w := occupant[cell+step]; w != 0 {
				edges = append(edges, Edge{w - 1, v})
			}
		}
		occupant[cell], places[v] = v+1, at(float64(x), float64(y))
		if occupant[cell+dx*side-dy] == 0 { // turn left when that cell is free
			dx, dy = -dy, dx
		}
		x, y = x+dx, y+dy
	}
	return generated(assemble(nodes, edges, true), places), nil
}

// Hypercube joins the nodes whose numbers differ in one bit. The number of nodes must be a power of two.
func Hypercube(nodes int) (*Network, error) {
	dimension := bits.Len(uint(nodes)) - 1
	if err := checkSize(float64(nodes), float64(nodes)*float64(dimension)); err != nil {
		return nil, err
	}
	if nodes != 1<<dimension {
		return nil, fmt.Errorf("the nodes of a hypercube number a power of two, such as %d or %d, not %d", 1<<dimension, 2<<dimension, nodes)
	}
	edges, places := make([]Edge, 0, nodes*dimension/2), make([]Place, nodes)
	places[0] = at(0, 0)
	for d := range dimension {
		// Each dimension is drawn as a step in a direction of its own.
		sin, cos := math.Sincos(math.Pi * float64(d) / float64(dimension))
		for v := range 1 << d {
			places[v|1<<d] = at(places[v].X+cos, places[v].Y+sin)
		}
		for v := range NodeID(nodes) {
			if v&(1<<d) == 0 {
				edges = append(edges, Edge{v, v | 1<<d})
			}
		}
	}
	g := assemble(nodes, edges, true)
	g.known = pathForm(1)
	for range dimension {
		g.known = g.known.times(pathForm(2), 2)
	}
	return generated(g, places), nil
}
