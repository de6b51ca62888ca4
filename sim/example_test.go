package sim_test

import (
	"context"
	"fmt"

	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/sim"
	"github.com/tausim/tausim/topology"
)

// Three agents on a path average their numbers. Each round takes one latency
// and the time that 8 bytes hold a link.
func ExampleRun() {
	network, _ := topology.Path(3)
	for a := range network.Links {
		network.Links[a] = topology.Link{Latency: 0.010, Bandwidth: 64e3, Price: topology.Price{Message: 1}}
	}
	w := topology.Metropolis(network.Graph)
	cfg := sim.Config{
		Network: network,
		Judge:   bowls{agents: 3, features: 1},
		Stop:    sim.Stop{Epsilon: 1e-3, Metric: sim.Distance},
	}
	for i := range 3 {
		x := []float64{float64(i + 1)}
		cfg.Agents = append(cfg.Agents, flow.Agent(flow.Loop(flow.Mix(w, x, x), flow.Publish(x))))
	}
	res, _ := sim.Run(context.Background(), cfg)
	fmt.Printf("%s after %d rounds, %d messages and %.3f s\n", res.Status, res.Rounds, res.Messages, res.Time)
	// Output: reached after 9 rounds, 36 messages and 0.099 s
}
