// Package events is the simulated clock and its queue. Events leave the queue in order of
// time and, at equal times, of the sequence in which they were scheduled, so a simulation
// built on it repeats exactly.
//
// Most events can never be cancelled and live in a radix heap, where scheduling and popping
// take amortised constant time and allocate nothing. Timers, which can, live in a B-tree.
package events
