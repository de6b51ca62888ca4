package costmodel_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/topology"
)

// Two messages of 1,000 bytes are given to a link of 80 kbit/s at once.
func ExampleTiming_Cross() {
	network, _ := topology.Path(2)
	network.Links[0] = topology.Link{Latency: 0.5, Bandwidth: 80e3}
	timing := costmodel.NewTiming(network, new(costmodel.Model), 1)
	for range 2 {
		c := timing.Cross(0, 0, 1000)
		fmt.Printf("arrives at %.1f s, having queued for %.1f s\n", c.Arrives, c.Queued)
	}
	// Output:
	// arrives at 0.6 s, having queued for 0.0 s
	// arrives at 0.7 s, having queued for 0.1 s
}

func TestDistributionsHaveTheirMeans(t *testing.T) {
	for d, want := range map[costmodel.Distribution]float64{
		{Law: costmodel.Fixed, A: 2}:             2,
		{Law: costmodel.Uniform, A: 1, B: 4}:     2.5,
		{Law: costmodel.Exponential, A: 3}:       3,
		{Law: costmodel.LogNormal, A: 2, B: 0.5}: 2 * math.Exp(0.125),
		{Law: costmodel.Normal, A: 0, B: 1}:      1 / math.Sqrt(2*math.Pi),
	} {
		r, mean := rand.New(rand.NewPCG(1, 1)), 0.0
		for range 400_000 {
			x := d.Draw(r)
			if mean += x / 400_000; x < d.Least() {
				t.Fatalf("%+v gave %v", d, x)
			}
		}
		if math.Abs(mean/want-1) > 0.02 {
			t.Errorf("%+v has mean %v, want %v", d, mean, want)
		}
	}
}

func TestLinksStayInOrderUnderJitterAndLoss(t *testing.T) {
	network, _ := topology.Path(2)
	network.Links[0].Latency = 1
	line := costmodel.Line{Jitter: costmodel.Distribution{Law: costmodel.Exponential, A: 5}, Loss: 0.3}
	timing := costmodel.NewTiming(network, &costmodel.Model{Lines: []costmodel.Line{line}}, 1)
	var last costmodel.Crossing
	for range 1000 {
		c := timing.Cross(0, last.Arrives/2, 8)
		if c.Arrives < last.Arrives || c.Lands < last.Lands {
			t.Fatalf("%+v overtook %+v", c, last)
		}
		last = c
	}
}
