package topology_test

import (
	"math/rand/v2"
	"testing"

	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/topology"
)

func TestSeparationIsTheLeastDelayOfAnyPair(t *testing.T) {
	g, err := topology.Torus(5, 6)
	if err != nil {
		t.Fatal(err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		n := topology.NewNetwork(g.Graph, topology.Link{})
		for a := range n.Links {
			n.Links[a].Latency = events.Seconds(r.IntN(20))
		}
		var from, to []topology.NodeID
		for range 3 {
			from, to = append(from, topology.NodeID(r.IntN(30))), append(to, topology.NodeID(r.IntN(30)))
		}
		want := events.Seconds(1e9)
		for _, u := range from {
			for _, v := range to {
				want = min(want, n.DelaysFrom(u)[v])
			}
		}
		if got := n.Separation(from, to); got != want {
			t.Fatalf("from %v to %v: got %v, want %v", from, to, got, want)
		}
	}
}
