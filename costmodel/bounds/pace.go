package bounds

import (
	"slices"

	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/topology"
)

// Pace is the least that the steps of a method take, all in one unit: seconds, rounds or calls.
// The function is split between a near place and a far one.
type Pace struct {
	Out, Back float64 // a crossing from the near place to the far one, and the other way
	Near, Far float64 // an oracle call at each
}

// Reversed returns the pace with the places exchanged.
func (p Pace) Reversed() Pace { return Pace{Out: p.Back, Back: p.Out, Near: p.Far, Far: p.Near} }

// Relay returns what it takes to make a call at the near place and then so many crossings in
// alternating directions, each followed by a call where it arrives.
func (p Pace) Relay(crossings int) float64 {
	return p.Near + float64((crossings+1)/2)*(p.Out+p.Far) + float64(crossings/2)*(p.Back+p.Near)
}

// InHops returns a copy of a network in which every link has a latency of 1, so that its delays count rounds.
func InHops(n *topology.Network) *topology.Network {
	hops := *n
	hops.Links = slices.Repeat([]topology.Link{{Latency: 1}}, len(n.Links))
	return &hops
}

// exactUpTo is the work, in nodes with data times the network's size, up to which Ends is exact.
const exactUpTo = 1 << 19

// Ends returns two nodes with data, by their places in the network's list of them, that have a long
// round trip. It is the longest on sparse networks of up to about 300 nodes. On larger ones it
// comes from two sweeps and is at least half the longest; a bound holds for any pair.
func Ends(n *topology.Network) (a, b int) {
	if n.AgentCount()*(n.Graph.Nodes()+n.Graph.Arcs()) <= exactUpTo {
		a, b, _ = n.FarthestPair()
		return a, b
	}
	farthest := func(from int) (far int) {
		out, back := n.DelaysFrom(n.AgentNode(from)), n.DelaysTo(n.AgentNode(from))
		var longest events.Seconds
		for i := range n.AgentCount() {
			if v := n.AgentNode(i); i != from && out[v]+back[v] >= longest {
				far, longest = i, out[v]+back[v]
			}
		}
		return far
	}
	a = farthest(0)
	return a, farthest(a)
}
