package topology

import "slices"

// Unreachable is the number of hops where there is no way through.
const Unreachable = -1

// Hops returns the least number of arcs from one node to each node, or Unreachable.
func (g *Graph) Hops(from NodeID) []int32 {
	hops := make([]int32, g.Nodes())
	g.spread(from, hops, nil)
	return hops
}

// spread overwrites hops with the distances from a node. It returns the nodes reached, nearest first, reusing queue.
func (g *Graph) spread(from NodeID, hops []int32, queue []NodeID) []NodeID {
	for v := range hops {
		hops[v] = Unreachable
	}
	hops[from] = 0
	queue = append(slices.Grow(queue[:0], len(hops)), from)
	for i := 0; i < len(queue) && len(queue) < len(hops); i++ {
		next := hops[queue[i]] + 1
		for _, w := range g.Neighbours(queue[i]) {
			if hops[w] == Unreachable {
				hops[w] = next
				queue = append(queue, w)
			}
		}
	}
	return queue
}

// incoming is a graph with every arc turned round.
type incoming struct {
	graph    *Graph
	original []ArcID // by arc of graph: the arc that was turned
}

func (g *Graph) incoming() incoming {
	if !g.directed {
		return incoming{g, g.reverse}
	}
	return *g.cache.incoming.get(func() *incoming {
		edges := make([]Edge, g.Arcs())
		for a := range edges {
			edges[a] = Edge{g.head[a], g.tail[a]}
		}
		in := &incoming{assemble(g.Nodes(), edges, false), make([]ArcID, g.Arcs())}
		for a := range in.original {
			in.original[a] = g.Arc(in.graph.head[a], in.graph.tail[a])
		}
		return in
	})
}

// Connected reports whether every node can reach every other along the arcs' directions.
func (g *Graph) Connected() bool {
	return g.cache.connected.get(func() bool {
		reachesAll := func(g *Graph) bool { return !slices.Contains(g.Hops(0), Unreachable) }
		return reachesAll(g) && (!g.directed || reachesAll(g.incoming().graph))
	})
}

// Undirected returns the graph with every arc usable both ways: g itself unless it is directed.
func (g *Graph) Undirected() *Graph {
	if !g.directed {
		return g
	}
	edges := make([]Edge, g.Arcs())
	for a := range edges {
		edges[a] = Edge{g.tail[a], g.head[a]}
	}
	return assemble(g.Nodes(), edges, true)
}

// Components returns the groups of nodes that are joined when directions are ignored.
// Each is ascending; the largest comes first, and of equal ones that with the lowest node.
func (g *Graph) Components() [][]NodeID {
	g = g.Undirected()
	var components [][]NodeID
	seen, queue := make([]bool, g.Nodes()), make([]NodeID, 0, g.Nodes())
	for v := range NodeID(g.Nodes()) {
		if seen[v] {
			continue
		}
		start := len(queue)
		seen[v], queue = true, append(queue, v)
		for i := start; i < len(queue); i++ {
			for _, w := range g.Neighbours(queue[i]) {
				if !seen[w] {
					seen[w], queue = true, append(queue, w)
				}
			}
		}
		slices.Sort(queue[start:])
		components = append(components, slices.Clip(queue[start:]))
	}
	slices.SortStableFunc(components, func(a, b []NodeID) int { return len(b) - len(a) })
	return components
}

// BreadthFirstTree returns a tree of fewest hops from root, in which each node hangs under
// the lowest of its possible parents. It returns nil if root cannot reach every node.
func BreadthFirstTree(g *Graph, root NodeID) *Tree {
	hops := g.Hops(root)
	if slices.Contains(hops, Unreachable) {
		return nil
	}
	parent := slices.Repeat([]NodeID{NoNode}, g.Nodes())
	for a, w := range g.head {
		if parent[w] == NoNode && hops[g.tail[a]]+1 == hops[w] {
			parent[w] = g.tail[a]
		}
	}
	return newTree(parent)
}

// asTree returns g rooted at node 0 if it is an undirected tree, and otherwise nil.
func (g *Graph) asTree() *Tree {
	if g.directed || g.Arcs() != 2*(g.Nodes()-1) {
		return nil
	}
	return g.cache.tree.get(func() *Tree { return BreadthFirstTree(g, 0) })
}
