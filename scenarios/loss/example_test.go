package loss_test

import (
	"fmt"
	"math"

	"github.com/tausim/tausim/scenarios/loss"
)

// pinball is the loss of quantile regression.
type pinball struct{ quantile float64 }

func (pinball) Name() string { return "pinball" }

func (p pinball) Value(u, y float64) float64 { return p.Derivative(u, y) * (u - y) }

func (p pinball) Derivative(u, y float64) float64 {
	if u < y {
		return -p.quantile
	}
	return 1 - p.quantile
}

func (p pinball) Traits() loss.Traits {
	return loss.Traits{Lipschitz: max(p.quantile, 1-p.quantile), Curvature: math.Inf(1)}
}

// A loss of four methods gets its proximal map for nothing.
func Example() {
	l := pinball{quantile: 0.75}
	fmt.Println(loss.Check(l))
	fmt.Println(loss.Prox(l, 0, 2, 1), loss.Prox(l, 1.5, 2, 1))
	// Output:
	// <nil>
	// 0.75 2
}
