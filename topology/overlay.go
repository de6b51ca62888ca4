package topology

import (
	"slices"
	"sync"
)

// overlayCache lives in the Graph, keyed by the list of agents, so that a Network can be copied and given others.
type overlayCache struct {
	sync.Mutex
	agents []NodeID
	graph  *Graph
}

// Overlay returns the graph on which neighbour-to-neighbour algorithms gossip; its node i is agent i.
//
// It is Graph itself when Agents is nil. Otherwise each relay joins the cell of the agent fewest hops
// away (the lowest such agent, ignoring directions), and an arc from one cell to another becomes an
// arc between their agents. So the overlay is connected if the network is, has no more arcs, and
// does not depend on delays. It is built on first use.
func (n *Network) Overlay() *Graph {
	if len(n.Agents) == 0 {
		return n.Graph
	}
	c := &n.Graph.cache.overlay
	c.Lock()
	defer c.Unlock()
	if len(c.agents) != len(n.Agents) || &c.agents[0] != &n.Agents[0] {
		c.agents, c.graph = n.Agents, contract(n.Graph, n.Agents)
	}
	return c.graph
}

func contract(g *Graph, agents []NodeID) *Graph {
	cell := cells(g.Undirected(), agents)
	var edges []Edge
	for i, v := range agents {
		if agent := NodeID(i); cell[v] != agent { // it shares its node with an earlier agent
			edges = append(edges, Edge{agent, cell[v]}, Edge{cell[v], agent})
		}
	}
	for a, w := range g.head {
		if from, to := cell[g.tail[a]], cell[w]; from != to {
			edges = append(edges, Edge{from, to})
		}
	}
	return assemble(len(agents), edges, false)
}

// cells returns each node's nearest agent, or NoNode. The queue holds the nodes at
// each distance in the order of their agents, so the lowest agent claims a node first.
func cells(g *Graph, agents []NodeID) []NodeID {
	cell := slices.Repeat([]NodeID{NoNode}, g.Nodes())
	queue := make([]NodeID, 0, g.Nodes())
	for i, v := range agents {
		if cell[v] == NoNode {
			cell[v], queue = NodeID(i), append(queue, v)
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, w := range g.Neighbours(queue[i]) {
			if cell[w] == NoNode {
				cell[w], queue = cell[queue[i]], append(queue, w)
			}
		}
	}
	return cell
}
