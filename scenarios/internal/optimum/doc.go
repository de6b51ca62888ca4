// Package optimum minimises a regularised loss on data, and proves how near it came.
//
// The search is a proximal method of multipliers (Rockafellar, 1976) whose subproblems are
// solved by semismooth Newton steps. The proof does not trust it: it is a duality gap,
// computed afresh from the data with an allowance for rounding.
// Results are the same bits on any number of cores.
package optimum
