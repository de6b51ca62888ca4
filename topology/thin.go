package topology

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tausim/tausim/events"
)

// SpanningTree returns the network cut down to the spanning tree of least total delay.
//
// Like NearestNeighbours and Tour, it keeps all nodes, uses only links that run both ways, and compares them by
// round trip. Among equally slow links it prefers those between nodes close in number, so that degrees stay low.
func (n *Network) SpanningTree() (*Network, error) {
	edges, err := n.spanningEdges()
	if err != nil {
		return nil, err
	}
	return n.keep(edges), nil
}

// NearestNeighbours returns the network cut down to each node's k quickest links, and those
// of SpanningTree so that it stays connected. A link stays if either of its ends chooses it.
func (n *Network) NearestNeighbours(k int) (*Network, error) {
	if k < 1 {
		return nil, fmt.Errorf("each node must keep at least one neighbour, not %d", k)
	}
	edges, err := n.spanningEdges()
	if err != nil {
		return nil, err
	}
	var choices []choice
	for v := range NodeID(n.Graph.Nodes()) {
		choices = n.appendChoices(choices[:0], v)
		slices.SortFunc(choices, choice.compare)
		for _, c := range choices[:min(k, len(choices))] {
			edges = append(edges, c.Edge)
		}
	}
	return n.keep(edges), nil
}

// keep returns the network with only these edges.
func (n *Network) keep(edges []Edge) *Network {
	thin := n.carry(assemble(n.Graph.Nodes(), edges, true), func(v NodeID) NodeID { return v })
	if thin.Graph.Arcs() == n.Graph.Arcs() {
		thin.Tree = n.Tree
	}
	return thin
}

// choice is a two-way link that thinning may keep.
type choice struct {
	Edge
	roundTrip events.Seconds
	gap       NodeID // between its ends' numbers, counted round a circle
}

func (c choice) compare(d choice) int {
	if c.roundTrip != d.roundTrip {
		return cmp.Compare(c.roundTrip, d.roundTrip)
	}
	return int(cmp.Or(c.gap-d.gap, c.From-d.From, c.To-d.To))
}

func (n *Network) appendChoices(choices []choice, v NodeID) []choice {
	g := n.Graph
	for a := g.first[v]; a < g.first[v+1]; a++ {
		if back := g.reverse[a]; back != NoArc {
			w := g.head[a]
			gap := max(v-w, w-v)
			choices = append(choices, choice{Edge{v, w}, n.Links[a].Latency + n.Links[back].Latency, min(gap, NodeID(g.Nodes())-gap)})
		}
	}
	return choices
}

// spanningEdges is Kruskal's algorithm.
func (n *Network) spanningEdges() ([]Edge, error) {
	leader, choices := make([]NodeID, n.Graph.Nodes()), make([]choice, 0, n.Graph.Arcs()/2)
	var own []choice
	for v := range NodeID(len(leader)) {
		leader[v], own = v, n.appendChoices(own[:0], v)
		choices = append(choices, slices.DeleteFunc(own, func(c choice) bool { return c.To < v })...)
	}
	slices.SortFunc(choices, choice.compare)
	find := func(v NodeID) NodeID {
		for ; leader[v] != v; v = leader[v] {
			leader[v] = leader[leader[v]]
		}
		return v
	}
	var edges []Edge
	for _, c := range choices {
		if a, b := find(c.From), find(c.To); a != b {
			leader[max(a, b)], edges = min(a, b), append(edges, c.Edge)
		}
	}
	for v := range NodeID(len(leader)) {
		if find(v) != 0 {
			return nil, fmt.Errorf("the network cannot be thinned, since no chain of two-way links joins %q to %q: add a link or leave one of them out", n.Name(0), n.Name(v))
		}
	}
	return edges, nil
}
