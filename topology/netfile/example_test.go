package netfile_test

import (
	"fmt"
	"log"

	"github.com/tausim/tausim/topology/netfile"
)

func ExampleRead() {
	result, err := netfile.Read("testdata/alps-nested.json", netfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	net := result.Network
	fmt.Println(net.Name(0), "to", net.Name(1), "takes", net.Links[net.Graph.Arc(0, 1)].Latency, "s")
	for _, note := range result.Notes {
		fmt.Println(note)
	}
	// Output:
	// Zürich to Genève takes 0.0025 s
	// latency is the table's cell, taken to be in ms; `latency_unit` overrides this
	// the latencies are taken for round trips and halved; `round_trip: false` overrides this
}
