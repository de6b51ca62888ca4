package sim_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/sim"
	"github.com/tausim/tausim/topology"
)

// BenchmarkTorus gossips 8 numbers with delays of 1 to 10 ms and a computation of 1 ms in every round.
func BenchmarkTorus(b *testing.B) {
	for _, side := range []int{32, 100} {
		b.Run(fmt.Sprint(side*side), func(b *testing.B) {
			n, r := must(topology.Torus(side, side)), rand.New(rand.NewPCG(1, 1))
			for a := range n.Links {
				n.Links[a] = delayed(events.Seconds(0.001 + 0.009*r.Float64()))
			}
			w := topology.Metropolis(n.Graph)
			var messages int64
			for b.Loop() {
				cfg := configure(n, 8, 0, func(i int, x []float64) sim.Agent {
					x[0] = float64(i)
					return flow.Agent(flow.Loop(flow.Mix(w, x, x), flow.Publish(x)))
				})
				cfg.Model.Processors[0].Speed, cfg.Stop.Iterations, cfg.Oracles = 80e3, int64(1e6/(side*side)), nil
				messages += must(sim.Run(b.Context(), cfg)).Messages
			}
			b.ReportMetric(float64(messages)/b.Elapsed().Seconds()/1e6, "Mmsg/s")
		})
	}
}
