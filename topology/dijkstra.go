package topology

import (
	"math"

	"github.com/tausim/tausim/events"
)

// distance is the length of a route: its latency and, to break ties, its hops.
type distance struct {
	delay events.Seconds
	hops  int32
}

var endless = distance{events.Seconds(math.Inf(1)), math.MaxInt32 / 4}

func (d distance) less(e distance) bool {
	return d.delay < e.delay || d.delay == e.delay && d.hops < e.hops
}

func (d distance) plus(e distance) distance { return distance{d.delay + e.delay, d.hops + e.hops} }

// label is what a search knows of one node.
type label struct {
	delay events.Seconds
	hops  int32
	via   ArcID // the last arc of the best route so far, in the graph being searched
}

func (l label) distance() distance { return distance{l.delay, l.hops} }

var unvisited = label{endless.delay, endless.hops, NoArc}

// dijkstra is a search for quickest routes that can be paused and resumed. Starting
// again costs only as much as the last search explored.
type dijkstra struct {
	graph    *Graph
	links    []Link
	original []ArcID // for a search against the arcs: each arc's place in links

	source  NodeID
	labels  []label
	touched []NodeID
	queue   frontier
}

// newDijkstra returns a search for routes from a source, or if backwards for routes to it.
func newDijkstra(n *Network, backwards bool) *dijkstra {
	d := &dijkstra{graph: n.Graph, links: n.Links, source: NoNode, labels: make([]label, n.Graph.Nodes())}
	if backwards {
		in := n.Graph.incoming()
		d.graph, d.original = in.graph, in.original
	}
	for v := range d.labels {
		d.labels[v] = unvisited
	}
	return d
}

func (d *dijkstra) restart(source NodeID) {
	for _, v := range d.touched {
		d.labels[v] = unvisited
	}
	d.source, d.labels[source] = source, label{via: NoArc}
	d.touched = append(d.touched[:0], source)
	d.queue = append(d.queue[:0], waiting{node: source})
}

// reach goes on until target's label is final, and reports whether there is a route.
// Every arc adds a hop, so a node no more than that short of the target cannot improve on it.
func (d *dijkstra) reach(target NodeID) bool {
	for len(d.queue) > 0 && (distance{d.queue[0].delay, d.queue[0].hops + 1}).less(d.labels[target].distance()) {
		d.step()
	}
	return d.labels[target] != unvisited
}

// all returns the final labels of a search from source. They last until the next search.
func (d *dijkstra) all(source NodeID) []label {
	d.restart(source)
	for len(d.queue) > 0 {
		d.step()
	}
	return d.labels
}

func (d *dijkstra) step() {
	nearest := d.queue.pop()
	if l := d.labels[nearest.node]; l.delay != nearest.delay || l.hops != nearest.hops {
		return // a better route has overtaken this entry
	}
	for a := d.graph.first[nearest.node]; a < d.graph.first[nearest.node+1]; a++ {
		link, w := a, d.graph.head[a]
		if d.original != nil {
			link = d.original[a]
		}
		offer := label{nearest.delay + d.links[link].Latency, nearest.hops + 1, a}
		if old := &d.labels[w]; offer.distance().less(old.distance()) {
			if old.via == NoArc {
				d.touched = append(d.touched, w)
			}
			*old = offer
			d.queue.push(waiting{offer.delay, offer.hops, w})
		}
	}
}

type waiting struct {
	delay events.Seconds
	hops  int32
	node  NodeID
}

func (a waiting) before(b waiting) bool {
	if a.delay != b.delay {
		return a.delay < b.delay
	}
	return a.hops < b.hops || a.hops == b.hops && a.node < b.node
}

// frontier is a binary heap; container/heap would allocate for every entry.
type frontier []waiting

func (f *frontier) push(w waiting) {
	*f = append(*f, w)
	h, i := *f, len(*f)-1
	for ; i > 0 && w.before(h[(i-1)/2]); i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = w
}

func (f *frontier) pop() waiting {
	h := *f
	top, size, i := h[0], len(h)-1, 0
	last := h[size]
	for child := 1; child < size; i, child = child, 2*child+1 {
		if child+1 < size && h[child+1].before(h[child]) {
			child++
		}
		if !h[child].before(last) {
			break
		}
		h[i] = h[child]
	}
	h[i], *f = last, h[:size]
	return top
}
