// Package rates chooses how often each block of a multi-timescale method is updated.
//
// Block s is updated on one iteration in r_s. It has a cost c_s for each update and a weight ρ_s,
// and the iterations needed grow as r̄ = Σρ_s r_s (Zhang and Jaillet, Multi-Timescale Gradient
// Sliding for Distributed Optimization). So reaching an accuracy costs in proportion to
//
//	J(r) = r̄·(local + Σc_s/r_s),
//
// where local is spent in every iteration. When the costs are times, blocks that are updated
// together overlap, and the sum becomes the mean over iterations of the slowest one that is due.
package rates
