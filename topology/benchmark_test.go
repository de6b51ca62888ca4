package topology

import (
	"fmt"
	"math"
	"testing"

	"github.com/tausim/tausim/events"
)

func side(nodes int) int { return int(math.Sqrt(float64(nodes))) }

type family struct {
	name     string
	generate func(nodes int) (*Network, error)
}

var families = []family{
	{"torus", func(n int) (*Network, error) { return Torus(side(n), side(n)) }},
	{"lattice", Lattice},
	{"tree", func(n int) (*Network, error) { return BalancedTree([]int{10, 10, 10, n / 1000}) }},
	{"geometric", func(n int) (*Network, error) { return RandomGeometric(n, math.Sqrt(safeDensity(n)/2), seeded(1)) }},
	{"regular", func(n int) (*Network, error) { return RandomRegular(n, 4, seeded(1)) }},
	{"erdos-renyi", func(n int) (*Network, error) { return ErdosRenyi(n, safeDensity(n), seeded(1)) }},
}

// growth times a job on each family at two sizes, with delays of 1 to 10 ms and no closed forms or cached answers.
func growth(b *testing.B, families []family, job func(*Network)) {
	for _, family := range families {
		for _, nodes := range []int{1e4, 1e5} {
			b.Run(fmt.Sprint(family.name, "/", nodes), func(b *testing.B) {
				n, random := must(family.generate(nodes)), seeded(2)
				for a := range n.Links {
					n.Links[a].Latency = events.Seconds(0.001 + 0.009*random.Float64())
				}
				b.ReportAllocs()
				for b.Loop() {
					n.Graph = anonymous(n.Graph)
					job(n)
				}
			})
		}
	}
}

func BenchmarkGenerate(b *testing.B) {
	for _, family := range families {
		for _, nodes := range []int{1e5, 1e6} {
			b.Run(fmt.Sprint(family.name, "/", nodes), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					must(family.generate(nodes))
				}
			})
		}
	}
}

// BenchmarkNearbyRoutes finds a route from every node to the end of a random walk of two steps.
// It leaves out the expanders, where a large share of all nodes lies that near.
func BenchmarkNearbyRoutes(b *testing.B) {
	growth(b, families[:4], func(n *Network) {
		router, random := NewRouter(n), seeded(3)
		step := func(v NodeID) NodeID { return n.Graph.Neighbours(v)[random.IntN(n.Graph.Degree(v))] }
		for v := range NodeID(n.Graph.Nodes()) {
			router.Route(v, step(step(v)))
		}
	})
}

func BenchmarkDiameter(b *testing.B) { growth(b, families, func(n *Network) { n.Graph.Diameter() }) }

func BenchmarkCentre(b *testing.B) { growth(b, families, func(n *Network) { n.Graph.Centre() }) }

func BenchmarkFarthestPair(b *testing.B) { growth(b, families, func(n *Network) { n.FarthestPair() }) }

func BenchmarkQuickestCentre(b *testing.B) {
	growth(b, families, func(n *Network) { n.QuickestCentre() })
}

func BenchmarkSpectrum(b *testing.B) {
	growth(b, families, func(n *Network) {
		if err := Metropolis(n.Overlay()).Spectrum().Err; err != nil {
			b.Error(err)
		}
	})
}
