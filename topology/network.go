package topology

import (
	"strconv"

	"github.com/tausim/tausim/events"
)

// BitsPerSecond is a bandwidth.
type BitsPerSecond float64

// Unlimited is the bandwidth of a link that holds no message up.
const Unlimited BitsPerSecond = 0

// Cost is an amount in the user's own currency.
type Cost float64

// Price is what a link charges a message that crosses it.
type Price struct {
	Message  Cost // for each message
	Gigabyte Cost // for each 10⁹ bytes
}

// Link holds the properties of one arc.
type Link struct {
	Latency   events.Seconds // one way
	Bandwidth BitsPerSecond
	Price     Price
}

// Place is where a node is drawn, and on a map where it stands.
type Place struct {
	X, Y  float64 // longitude and latitude in degrees if the network is Geographic
	Known bool
}

// Network is a graph with link properties. It must not change once it is in use;
// after that it is safe for concurrent use.
type Network struct {
	Graph *Graph
	Links []Link // by arc

	// Agents lists the nodes that hold data, in the agents' order. The others only relay.
	// Nil means every node, in order.
	Agents []NodeID
	// Tree is the rooted shape of a generated tree, or nil.
	Tree *Tree

	Weights    []float64 // by arc, for the weighted Laplacian; nil means all 1
	Names      []string  // by node and distinct; nil means the nodes' numbers
	Places     []Place   // by node, or nil
	Geographic bool
}

// NewNetwork returns a network on g with the same link everywhere.
func NewNetwork(g *Graph, link Link) *Network {
	links := make([]Link, g.Arcs())
	for a := range links {
		links[a] = link
	}
	return &Network{Graph: g, Links: links}
}

// AgentCount returns the number of nodes that hold data.
func (n *Network) AgentCount() int {
	if n.Agents == nil {
		return n.Graph.Nodes()
	}
	return len(n.Agents)
}

// AgentNode returns the node of the i-th agent.
func (n *Network) AgentNode(i int) NodeID {
	if n.Agents == nil {
		return NodeID(i)
	}
	return n.Agents[i]
}

// Name returns the name of node v.
func (n *Network) Name(v NodeID) string {
	if n.Names == nil {
		return strconv.Itoa(int(v))
	}
	return n.Names[v]
}
