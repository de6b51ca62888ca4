package algos_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/flow"
	"github.com/tausim/tausim/scenarios"
	"github.com/tausim/tausim/sim"
)

// An algorithm that only gossips its gradients is charged for them without a line of accounting.
func ExampleAlgorithm() {
	chatter := algos.Algorithm{
		Name: "chatter",
		Build: func(s *algos.Setup) (algos.Plan, error) {
			return s.Each(func(int) sim.Agent {
				x, g := s.Vector(), s.Vector()
				differentiate := func(w *sim.Work) { w.Gradient(g, x) }
				return flow.Agent(flow.Loop(flow.Compute(differentiate), flow.Mix(s.W(), g, g), flow.Publish(x)))
			}), nil
		},
	}
	const text = "{network: {kind: ring, nodes: 4}, problem: {kind: consensus}, algorithms: [chatter], stop: {iterations: 10}}"
	scenario, err := scenarios.Parse("example", []byte(text), scenarios.Options{Algorithms: []algos.Algorithm{chatter}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := scenario.Run(context.Background(), scenarios.RunOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Runs[0].OracleCalls.Value, "oracle calls and", result.Runs[0].Messages.Value, "messages")
	// Output: 40 oracle calls and 80 messages
}
