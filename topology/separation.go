package topology

import "github.com/tausim/tausim/events"

// Separation returns the least latency of any route from one of some nodes to one of some
// others: 0 if they share a node, and +Inf if there is no route. It costs one search.
func (n *Network) Separation(from, to []NodeID) events.Seconds {
	d := newDijkstra(n, false)
	for _, v := range from {
		d.labels[v] = label{via: NoArc}
		d.queue.push(waiting{node: v})
	}
	for len(d.queue) > 0 {
		d.step()
	}
	least := endless.delay
	for _, v := range to {
		least = min(least, d.labels[v].delay)
	}
	return least
}
