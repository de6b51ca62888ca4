package topology

// NoNode is the parent of a root.
const NoNode NodeID = -1

// Tree is a rooted tree on the nodes of a graph.
type Tree struct {
	root     NodeID
	parent   []NodeID
	depth    []int32
	first    []int32 // the children of v are children[first[v]:first[v+1]]
	children []NodeID
	height   int
}

// newTree builds the tree in which v hangs under parent[v] and the root under NoNode.
func newTree(parent []NodeID) *Tree {
	n := len(parent)
	t := &Tree{parent: parent, depth: make([]int32, n), first: make([]int32, n+1), children: make([]NodeID, n-1)}
	for v, p := range parent {
		if p == NoNode {
			t.root = NodeID(v)
		} else {
			t.first[p+1]++
		}
	}
	for v := range n {
		t.first[v+1] += t.first[v]
	}
	placed := make([]int32, n)
	for v, p := range parent {
		if p != NoNode {
			t.children[t.first[p]+placed[p]] = NodeID(v)
			placed[p]++
		}
	}
	for queue := []NodeID{t.root}; len(queue) > 0; queue = queue[1:] {
		t.height = int(t.depth[queue[0]])
		for _, c := range t.Children(queue[0]) {
			t.depth[c] = t.depth[queue[0]] + 1
			queue = append(queue, c)
		}
	}
	return t
}

// Root returns the root.
func (t *Tree) Root() NodeID { return t.root }

// Parent returns v's parent, or NoNode for the root.
func (t *Tree) Parent(v NodeID) NodeID { return t.parent[v] }

// Children returns v's children, ascending. The caller must not change them.
func (t *Tree) Children(v NodeID) []NodeID { return t.children[t.first[v]:t.first[v+1]:t.first[v+1]] }

// Depth returns the number of edges between v and the root.
func (t *Tree) Depth(v NodeID) int { return int(t.depth[v]) }

// Height returns the greatest depth.
func (t *Tree) Height() int { return t.height }
