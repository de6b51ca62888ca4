package topology

import (
	"runtime"
	"sync/atomic"

	"github.com/tausim/tausim/internal/parallel"
)

// sourceSet has a bit for each of the searches that run together. It fills one cache line.
type sourceSet [8]uint64

const batchSize = 64 * len(sourceSet{})

// reaches returns the eccentricity of each source, running breadth-first searches
// in batches that share their visits to a node (Then and others, 2014).
func (g *Graph) reaches(sources []NodeID) []int32 {
	order := g.huddle(sources)
	byNode := make([]int32, g.Nodes())
	var taken atomic.Int64
	parallel.For(min(runtime.GOMAXPROCS(0), 8, (len(order)+batchSize-1)/batchSize), func(int) {
		s := newBitSearch(g)
		for {
			start := int(taken.Add(1)-1) * batchSize
			if start >= len(order) {
				return
			}
			s.run(order[start:min(start+batchSize, len(order))], byNode)
		}
	})
	reaches := make([]int32, len(sources))
	for i, v := range sources {
		reaches[i] = byNode[v]
	}
	return reaches
}

// huddle orders the sources so that each batch lies close together. Its searches
// then arrive at a node in few waves, however wide the graph is.
func (g *Graph) huddle(sources []NodeID) []NodeID {
	wanted, seenBy := make([]bool, g.Nodes()), make([]int32, g.Nodes())
	for _, v := range sources {
		wanted[v] = true
	}
	var order, queue []NodeID
	for i, seed := range sources {
		if !wanted[seed] {
			continue
		}
		ball, full := int32(i+1), (len(order)/batchSize+1)*batchSize
		queue, seenBy[seed] = append(queue[:0], seed), ball
		for j := 0; j < len(queue) && len(order) < full; j++ {
			if v := queue[j]; wanted[v] {
				order, wanted[v] = append(order, v), false
			}
			for _, w := range g.Neighbours(queue[j]) {
				if seenBy[w] != ball {
					queue, seenBy[w] = append(queue, w), ball
				}
			}
		}
	}
	return order
}

type bitSearch struct {
	graph, turned *Graph
	seen          []sourceSet // by node: the searches that have come this far
	grown         []sourceSet // the new sets of the nodes in front
	front, next   []NodeID    // the nodes whose sets grew in the last wave, and may in this
	listed        []bool
}

func newBitSearch(g *Graph) *bitSearch {
	return &bitSearch{graph: g, turned: g.incoming().graph, seen: make([]sourceSet, g.Nodes()), listed: make([]bool, g.Nodes())}
}

// run sets reach[v] for each v of one batch.
func (s *bitSearch) run(batch []NodeID, reach []int32) {
	clear(s.seen)
	for i, v := range batch {
		s.seen[v][i/64] = 1 << (i % 64)
	}
	s.front = append(s.front[:0], batch...)
	for hops := int32(1); len(s.front) > 0; hops++ {
		s.listNext()
		moved := s.wave()
		for i, v := range batch {
			if moved[i/64]&(1<<(i%64)) != 0 {
				reach[v] = hops
			}
		}
	}
}

// listNext lists the front's neighbours or, if the front is wide, all nodes in order, which is kinder to the cache.
func (s *bitSearch) listNext() {
	s.next = s.next[:0]
	if len(s.front) > len(s.seen)/4 {
		for v := range NodeID(len(s.seen)) {
			s.next = append(s.next, v)
		}
		return
	}
	for _, v := range s.front {
		for _, w := range s.graph.Neighbours(v) {
			if !s.listed[w] {
				s.next, s.listed[w] = append(s.next, w), true
			}
		}
	}
}

// wave takes every search one hop further, and returns those that came to a new node.
func (s *bitSearch) wave() (moved sourceSet) {
	s.front, s.grown = s.front[:0], s.grown[:0]
	for _, v := range s.next {
		s.listed[v] = false
		old := &s.seen[v]
		// Go keeps scalars in registers, but not arrays.
		a, b, c, d, e, f, g, h := old[0], old[1], old[2], old[3], old[4], old[5], old[6], old[7]
		if a&b&c&d&e&f&g&h == ^uint64(0) {
			continue
		}
		for _, w := range s.turned.Neighbours(v) {
			o := &s.seen[w]
			a, b, c, d, e, f, g, h = a|o[0], b|o[1], c|o[2], d|o[3], e|o[4], f|o[5], g|o[6], h|o[7]
		}
		if (a^old[0])|(b^old[1])|(c^old[2])|(d^old[3])|(e^old[4])|(f^old[5])|(g^old[6])|(h^old[7]) != 0 {
			s.front, s.grown = append(s.front, v), append(s.grown, sourceSet{a, b, c, d, e, f, g, h})
		}
	}
	for i, v := range s.front {
		old, grown := &s.seen[v], &s.grown[i]
		for k := range moved {
			moved[k] |= old[k] ^ grown[k]
		}
		*old = *grown
	}
	return moved
}
