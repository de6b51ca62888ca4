// Package algos says what an algorithm is: its entry in the catalogue, the problem constants
// and options that it is built from, and the plan of agents that it returns.
//
// Package flow has the steps from which agents are made, and package catalogue lists the
// built-in algorithms. An algorithm knows nothing of files, the event queue or the optimum.
package algos
