package topology

import "math"

// mostInSmall is the number of nodes up to which one search from the source serves every route.
const mostInSmall = 1024

// largeRouter holds the further searches of a Router on a large network.
type largeRouter struct {
	out, in    *dijkstra // from both ends of one route
	toTarget   *dijkstra
	lastTarget NodeID // of the last route whose ends did not meet
}

// meet searches from both ends, and reports whether that settled the route within a budget of a
// few times √nodes steps. That is enough for nearby nodes, and for any two of a well-mixed graph.
func (r *Router) meet(from, to NodeID) bool {
	l := r.large
	if l.out == nil {
		l.out, l.in, l.lastTarget = newDijkstra(r.network, false), newDijkstra(r.network, true), NoNode
	}
	l.out.restart(from)
	l.in.restart(to)
	best, middle := endless, NoNode
	for range 16 * int(math.Sqrt(float64(r.network.Graph.Nodes()))) {
		if len(l.out.queue) == 0 || len(l.in.queue) == 0 ||
			!(distance{l.out.queue[0].delay + l.in.queue[0].delay, l.out.queue[0].hops + l.in.queue[0].hops}).less(best) {
			if middle != NoNode {
				r.followOut(l.out, middle)
				r.followIn(l.in, middle)
			}
			return middle != NoNode
		}
		side, other := l.out, l.in
		if len(l.in.queue) < len(l.out.queue) {
			side, other = other, side
		}
		v := side.queue[0].node
		side.step()
		for _, w := range side.graph.Neighbours(v) {
			if through := side.labels[w].distance().plus(other.labels[w].distance()); other.labels[w] != unvisited && through.less(best) {
				best, middle = through, w
			}
		}
	}
	return false
}

// inward returns a search against the arcs from to, if routes to it are being asked for in a row.
func (r *Router) inward(to NodeID) *dijkstra {
	l := r.large
	if l.toTarget != nil && l.toTarget.source == to {
		return l.toTarget
	}
	if l.lastTarget != to {
		l.lastTarget = to
		return nil
	}
	if l.toTarget == nil {
		l.toTarget = newDijkstra(r.network, true)
	}
	l.toTarget.restart(to)
	return l.toTarget
}

// followIn ends the route with a backward search's way from v.
func (r *Router) followIn(d *dijkstra, v NodeID) {
	for v != d.source {
		a := d.labels[v].via
		r.route, v = append(r.route, d.original[a]), d.graph.tail[a]
	}
}
