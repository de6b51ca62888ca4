// Package rng derives independent random streams from a scenario's seed, so
// that drawing more from one stream never changes another.
package rng

import "math/rand/v2"

// Purpose separates the streams of one seed. Values are part of every stored
// result: add new ones at the end.
type Purpose uint64

// The purposes. The index given to New tells streams of one purpose apart.
const (
	Data       Purpose = iota + 1 // synthetic rows, by agent
	Truth                         // what synthetic agents share
	Split                         // dealing rows to agents
	Graph                         // random graphs
	LinkSetup                     // link properties drawn once
	AgentSetup                    // compute times drawn once
	Link                          // jitter and loss, by arc
	Processor                     // random compute times, by agent
	Agent                         // an algorithm's own draws, by agent
	Algorithm                     // an algorithm's set-up
	Numerics                      // starting vectors of iterative solvers
	Statistics                    // resampling
)

// Source returns the generator of one stream.
func Source(seed uint64, p Purpose, index int) rand.PCG {
	hi := mix(mix(seed) ^ uint64(p))
	return *rand.NewPCG(mix(hi^uint64(index)), mix(hi+mix(uint64(index))))
}

// New returns one stream.
func New(seed uint64, p Purpose, index int) *rand.Rand {
	source := Source(seed, p, index)
	return rand.New(&source)
}

// mix is the SplitMix64 finaliser (Steele, Lea and Flood, 2014).
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
