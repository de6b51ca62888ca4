// Package world builds what a scenario describes: the network, the cost model and the problem.
//
// The graph, each property of links, each property of processors and the data draw on random
// streams of their own, so changing one of them leaves the others as they were.
package world
