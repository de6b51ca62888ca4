package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tausim/tausim/scenarios"
)

func Example() {
	const text = `
network: {kind: ring, nodes: 8, latency: 10ms}
problem: {kind: consensus, features: 4}
algorithms: [{name: gossip, iterations: 5}]
`
	scenario, err := scenarios.Parse("example", []byte(text), scenarios.Options{Set: []string{"network.latency=20ms"}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := scenario.Run(context.Background(), scenarios.RunOptions{})
	if err != nil {
		log.Fatal(err)
	}
	run := result.Runs[0]
	fmt.Printf("%s: %d messages in %.2f s\n", run.Status, run.Messages.Value, run.Time.Value)
	// Output: finished: 80 messages in 0.10 s
}
