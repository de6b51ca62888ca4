package topology

import (
	"errors"
	"fmt"
	"slices"
)

// Subset returns the network of these nodes and the links among them, which may be disconnected.
// Its node i is nodes[i], under its old name; agents keep their order if Agents lists them.
// Tree is kept only if nothing changes.
func (n *Network) Subset(nodes []NodeID) (*Network, error) {
	renumber, err := n.renumber(nodes)
	if err != nil {
		return nil, err
	}
	if len(nodes) == n.Graph.Nodes() && slices.IsSorted(nodes) {
		same := *n
		return &same, nil
	}
	var edges []Edge
	names := make([]string, len(nodes))
	for i, v := range nodes {
		names[i] = n.Name(v)
		for _, w := range n.Graph.Neighbours(v) {
			if renumber[w] != NoNode {
				edges = append(edges, Edge{NodeID(i), renumber[w]})
			}
		}
	}
	s := n.carry(assemble(len(nodes), edges, false), func(v NodeID) NodeID { return nodes[v] })
	s.Names, s.Places, s.Agents = names, gather(n.Places, nodes), nil
	for _, v := range n.Agents {
		if renumber[v] != NoNode {
			s.Agents = append(s.Agents, renumber[v])
		}
	}
	if n.Agents != nil && s.Agents == nil {
		return nil, errors.New("the chosen nodes only relay: keep at least one agent")
	}
	return s, nil
}

// renumber returns each node's place in the list, or NoNode.
func (n *Network) renumber(nodes []NodeID) ([]NodeID, error) {
	if len(nodes) == 0 {
		return nil, errors.New("no nodes are chosen: keep at least one")
	}
	renumber := slices.Repeat([]NodeID{NoNode}, n.Graph.Nodes())
	for i, v := range nodes {
		if v < 0 || int(v) >= len(renumber) {
			return nil, fmt.Errorf("node %d is outside the network's %d nodes", v, len(renumber))
		}
		if renumber[v] != NoNode {
			return nil, fmt.Errorf("node %q is chosen twice", n.Name(v))
		}
		renumber[v] = NodeID(i)
	}
	return renumber, nil
}

// carry returns a copy of n on g, a part of its graph whose node v was old(v), with the arcs' links and weights.
func (n *Network) carry(g *Graph, old func(NodeID) NodeID) *Network {
	arcs := make([]ArcID, g.Arcs())
	for a := range arcs {
		arcs[a] = n.Graph.Arc(old(g.tail[a]), old(g.head[a]))
	}
	part := *n
	part.Graph, part.Links, part.Weights, part.Tree = g, gather(n.Links, arcs), gather(n.Weights, arcs), nil
	return &part
}

// gather returns the values at these indices, or nil for nil.
func gather[T any, I NodeID | ArcID](values []T, indices []I) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}
