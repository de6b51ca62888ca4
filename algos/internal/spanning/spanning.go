// Package spanning chooses the tree over which centralised methods average exactly.
package spanning

import (
	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/topology"
)

const heightName = "tree_height"

// Tree returns the breadth-first tree from the centre of an undirected network,
// and records its root and height.
func Tree(s *algos.Setup) *flow.Tree {
	root := s.Network.Graph.Centre()
	shape, height := topology.BreadthFirstTree(s.Network.Graph, root), 0
	for i := range s.Agents {
		height = max(height, shape.Depth(s.Network.AgentNode(i)))
	}
	s.Record("root", algos.Value{Kind: algos.Word, Word: s.Network.Name(root)})
	s.Derived(heightName, float64(height))
	return flow.NewTree(s.Network, shape, shape)
}

// Height returns h, the depth of the deepest agent in the tree that [Tree] made for this Setup.
// An average takes 2h rounds.
func Height(s *algos.Setup) float64 {
	height, _ := s.Parameter(heightName)
	return height.Number
}
