package algos

import "github.com/tausim/tausim/costmodel/rates"

// Schedule is the planner's choice of rates for a multi-timescale method.
type Schedule struct {
	// Problem is what was minimised. Each of its blocks is one of the method's, or a whole level.
	Problem rates.Problem
	ByLevel bool
	// Names and Rates have an entry for each block of Problem.
	Names []string
	Rates []int
}
