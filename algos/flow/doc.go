// Package flow builds an agent's state machine from a list of steps, so that a synchronous
// method reads like its pseudo-code. Waiting for neighbours, gossip and tree sums are steps too.
//
// Steps keep the slices they are given and work on them in place, so an agent allocates its
// vectors once and copies between them instead of swapping them. A step holds its own progress:
// it may appear twice in one agent, but never in two.
package flow
