package topology

import (
	"fmt"
	"math"
	"slices"
)

// NodeID numbers the nodes of a graph from 0.
type NodeID int32

// ArcID numbers the arcs of a graph from 0, ordered by tail and then by head.
// An undirected edge is two arcs.
type ArcID int32

// NoArc is the ArcID of an arc that does not exist.
const NoArc ArcID = -1

// Edge joins two nodes.
type Edge struct{ From, To NodeID }

// Graph is an immutable simple graph: no self-loops and no parallel arcs.
// Neighbours are listed in ascending order, so sums over them are repeatable.
type Graph struct {
	first    []ArcID // arcs of v are first[v] up to first[v+1]
	head     []NodeID
	tail     []NodeID
	reverse  []ArcID
	directed bool
}

// NewGraph returns the undirected graph with these edges.
// Self-loops and repeats are dropped.
func NewGraph(nodes int, edges []Edge) (*Graph, error) { return newGraph(nodes, edges, true) }

// NewDigraph returns the graph with one arc per edge.
// Self-loops and repeats are dropped.
func NewDigraph(nodes int, edges []Edge) (*Graph, error) { return newGraph(nodes, edges, false) }

func newGraph(nodes int, edges []Edge, bothWays bool) (*Graph, error) {
	if nodes < 1 || nodes >= math.MaxInt32 || len(edges) >= math.MaxInt32/2 {
		return nil, fmt.Errorf("a graph cannot have %d nodes and %d edges", nodes, len(edges))
	}
	g := &Graph{first: make([]ArcID, nodes+1)}
	for _, e := range edges {
		if e.From < 0 || e.To < 0 || int(e.From) >= nodes || int(e.To) >= nodes {
			return nil, fmt.Errorf("edge %d-%d is outside the graph's %d nodes", e.From, e.To, nodes)
		}
		g.first[e.From+1]++
		if bothWays {
			g.first[e.To+1]++
		}
	}
	for v := range nodes {
		g.first[v+1] += g.first[v]
	}
	g.head = make([]NodeID, g.first[nodes])
	next := slices.Clone(g.first)
	for _, e := range edges {
		g.head[next[e.From]] = e.To
		next[e.From]++
		if bothWays {
			g.head[next[e.To]] = e.From
			next[e.To]++
		}
	}
	g.simplify()
	g.pairArcs()
	return g, nil
}

// simplify sorts each node's arcs and drops self-loops and repeats.
func (g *Graph) simplify() {
	kept := g.head[:0]
	g.tail = make([]NodeID, 0, len(g.head))
	for v := range NodeID(g.Nodes()) {
		row := g.head[g.first[v]:g.first[v+1]]
		slices.Sort(row)
		g.first[v] = ArcID(len(kept))
		for _, w := range slices.Compact(row) {
			if w != v {
				kept = append(kept, w)
				g.tail = append(g.tail, v)
			}
		}
	}
	g.first[g.Nodes()] = ArcID(len(kept))
	g.head = kept
}

func (g *Graph) pairArcs() {
	g.reverse = make([]ArcID, len(g.head))
	for a, w := range g.head {
		g.reverse[a] = g.Arc(w, g.tail[a])
		g.directed = g.directed || g.reverse[a] == NoArc
	}
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.first) - 1 }

// Arcs returns the number of arcs: twice the edges of an undirected graph.
func (g *Graph) Arcs() int { return len(g.head) }

// Directed reports whether some arc has no reverse.
func (g *Graph) Directed() bool { return g.directed }

// Degree returns the number of arcs that leave v.
func (g *Graph) Degree(v NodeID) int { return int(g.first[v+1] - g.first[v]) }

// Neighbours returns the heads of v's arcs, ascending. The caller must not change them.
func (g *Graph) Neighbours(v NodeID) []NodeID { return g.head[g.first[v]:g.first[v+1]:g.first[v+1]] }

// FirstArc returns the arc to v's first neighbour; the arc to its j-th is FirstArc(v)+j.
func (g *Graph) FirstArc(v NodeID) ArcID { return g.first[v] }

// Head returns the node that a points to.
func (g *Graph) Head(a ArcID) NodeID { return g.head[a] }

// Tail returns the node that a leaves.
func (g *Graph) Tail(a ArcID) NodeID { return g.tail[a] }

// Reverse returns the arc opposite to a, or NoArc.
func (g *Graph) Reverse(a ArcID) ArcID { return g.reverse[a] }

// Arc returns the arc between two nodes, or NoArc.
func (g *Graph) Arc(from, to NodeID) ArcID {
	if j, ok := slices.BinarySearch(g.Neighbours(from), to); ok {
		return g.first[from] + ArcID(j)
	}
	return NoArc
}
