package topology

import (
	"slices"

	"github.com/tausim/tausim/events"
)

// Router finds routes on demand, in memory proportional to the network. It is not safe for concurrent use.
//
// On a tree a route costs its own length. Elsewhere it costs a search, and the next route from the
// same source carries on from there, so ask source by source. Latencies must not be negative.
//
// Above 1,024 nodes, a short search from both ends is tried first, and routes to the same target
// share their search too. Only there may the choice between two routes of equal latency and hops
// depend on what was asked before.
type Router struct {
	network *Network
	tree    *Tree
	search  *dijkstra
	large   *largeRouter // nil for a small network
	route   []ArcID
	descent []ArcID
}

// NewRouter returns a router for n.
func NewRouter(n *Network) *Router {
	r := &Router{network: n, tree: n.Graph.asTree()}
	if r.tree == nil && n.Graph.Nodes() > mostInSmall {
		r.large = new(largeRouter)
	}
	return r
}

// Route returns the arcs that a message crosses, in a new slice, and whether there is a way.
// Adjacent nodes use the arc between them, even if a detour is quicker. Others use the route
// of least latency, and among those one of fewest hops. A node's route to itself is empty.
func (r *Router) Route(from, to NodeID) ([]ArcID, bool) {
	if !r.find(from, to) {
		return nil, false
	}
	return slices.Clone(r.route), true
}

// Delay returns the sum of the latencies along Route, or +Inf if there is none.
func (r *Router) Delay(from, to NodeID) events.Seconds {
	if !r.find(from, to) {
		return endless.delay
	}
	var delay events.Seconds
	for _, a := range r.route {
		delay += r.network.Links[a].Latency
	}
	return delay
}

func (r *Router) find(from, to NodeID) bool {
	r.route = r.route[:0]
	switch direct := r.network.Graph.Arc(from, to); {
	case from == to:
	case direct != NoArc:
		r.route = append(r.route, direct)
	case r.tree != nil:
		r.climb(from, to)
	default:
		return r.explore(from, to)
	}
	return true
}

// climb walks up from both ends until they meet.
func (r *Router) climb(from, to NodeID) {
	g, t := r.network.Graph, r.tree
	r.descent = r.descent[:0]
	for from != to {
		if t.depth[from] >= t.depth[to] {
			r.route = append(r.route, g.Arc(from, t.parent[from]))
			from = t.parent[from]
		} else {
			r.descent = append(r.descent, g.reverse[g.Arc(to, t.parent[to])])
			to = t.parent[to]
		}
	}
	slices.Reverse(r.descent)
	r.route = append(r.route, r.descent...)
}

func (r *Router) explore(from, to NodeID) bool {
	if r.search == nil {
		r.search = newDijkstra(r.network, false)
	}
	if r.large != nil && r.search.source != from {
		if r.meet(from, to) {
			return true
		}
		if inward := r.inward(to); inward != nil {
			if !inward.reach(from) {
				return false
			}
			r.followIn(inward, from)
			return true
		}
	}
	if r.search.source != from {
		r.search.restart(from)
	}
	if !r.search.reach(to) {
		return false
	}
	r.followOut(r.search, to)
	return true
}

// followOut starts the route with a forward search's way to v.
func (r *Router) followOut(d *dijkstra, v NodeID) {
	for v != d.source {
		a := d.labels[v].via
		r.route, v = append(r.route, a), d.graph.tail[a]
	}
	slices.Reverse(r.route)
}

// DelaysFrom returns the least latency from v to each node over any route, or +Inf.
// Where a detour beats a direct arc, that is less than a Router's Delay.
func (n *Network) DelaysFrom(v NodeID) []events.Seconds { return delays(newDijkstra(n, false).all(v)) }

// DelaysTo returns the least latency from each node to v over any route, or +Inf.
func (n *Network) DelaysTo(v NodeID) []events.Seconds { return delays(newDijkstra(n, true).all(v)) }

func delays(labels []label) []events.Seconds {
	delays := make([]events.Seconds, len(labels))
	for v, l := range labels {
		delays[v] = l.delay
	}
	return delays
}

// QuickestTree returns the tree of least latency, then fewest hops, from root to every node or,
// if towardsRoot, from every node to root. Each node has an arc from its parent in the first
// case and to it in the second. It returns nil if some node has no route.
func (n *Network) QuickestTree(root NodeID, towardsRoot bool) *Tree {
	search := newDijkstra(n, towardsRoot)
	parent := make([]NodeID, n.Graph.Nodes())
	for v, l := range search.all(root) {
		switch {
		case NodeID(v) == root:
			parent[v] = NoNode
		case l.via == NoArc:
			return nil
		default:
			parent[v] = search.graph.tail[l.via]
		}
	}
	return newTree(parent)
}
