package topology_test

import (
	"fmt"
	"log"

	"github.com/tausim/tausim/topology"
)

func Example() {
	network, err := topology.Torus(4, 6)
	if err != nil {
		log.Fatal(err)
	}
	for a := range network.Links {
		network.Links[a].Latency = 0.002
	}
	router := topology.NewRouter(network)
	route, _ := router.Route(0, 15)
	fmt.Printf("%d hops in %.3f s\n", len(route), router.Delay(0, 15))

	spectrum := topology.Laplacian(network.Overlay(), nil).Spectrum()
	if spectrum.Err != nil {
		log.Fatal(spectrum.Err)
	}
	fmt.Printf("λ₂ = %.3f, λ_max = %.3f\n", spectrum.Min, spectrum.Max)
	// Output:
	// 5 hops in 0.010 s
	// λ₂ = 1.000, λ_max = 8.000
}
