// This program is tausim with one more algorithm and one more loss.
package main

import (
	"math"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/cmd/tausim/cli"
	"github.com/tausim/tausim/scenarios/loss"
)

func main() {
	cli.Main(cli.Extensions{Algorithms: []algos.Algorithm{diffusion}, Losses: []loss.Loss{pseudoHuber{}}})
}

// pseudoHuber is √(1 + (u − y)²) − 1.
type pseudoHuber struct{}

func (pseudoHuber) Name() string                    { return "pseudo-huber" }
func (pseudoHuber) Value(u, y float64) float64      { return math.Hypot(1, u-y) - 1 }
func (pseudoHuber) Derivative(u, y float64) float64 { return (u - y) / math.Hypot(1, u-y) }
func (pseudoHuber) Traits() loss.Traits             { return loss.Traits{Lipschitz: 1, Curvature: 1} }
