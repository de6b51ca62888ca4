package oracle

import (
	"math"
	"slices"

	"github.com/tausim/tausim/internal/vec"
	"github.com/tausim/tausim/scenarios/loss"
)

// opaque hides a loss's type, so that it gets no special treatment.
type opaque struct{ loss.Loss }

// vetted returns l, made opaque if the shortcuts for its type need labels of ±1 and y has others.
func vetted(l loss.Loss, y []float64) loss.Loss {
	if l.Traits().Binary && slices.ContainsFunc(y, func(v float64) bool { return math.Abs(v) != 1 }) {
		return opaque{l}
	}
	return l
}

// toSlopes replaces each prediction u by ∂ℓ/∂u. Which side of a kink a row is on cannot
// be predicted, so the built-in losses go without branches.
func toSlopes(l loss.Loss, u, y []float64) {
	y = y[:len(u)]
	switch l := l.(type) {
	case loss.Hinge:
		for i, v := range u {
			u[i] = -y[i] * indicator(y[i]*v < 1)
		}
	case loss.Absolute:
		for i, v := range u {
			u[i] = indicator(v > y[i]) - indicator(v < y[i])
		}
	case loss.Logistic:
		vec.LogisticSlope(u, u, y)
	case loss.Squared:
		vec.Sub(u, u, y)
	case loss.SmoothHinge:
		for i, v := range u {
			u[i] = l.Derivative(v, y[i])
		}
	case loss.Huber:
		vec.Sub(u, u, y)
		for i, delta := 0, l.Threshold(); i < len(u); i++ {
			u[i] = max(-delta, min(u[i], delta))
		}
	default:
		for i, v := range u {
			u[i] = l.Derivative(v, y[i])
		}
	}
}

func indicator(holds bool) float64 {
	var bit uint8
	if holds {
		bit = 1
	}
	return zeroOne[bit&1]
}

var zeroOne = [2]float64{0, 1}

// totalLoss returns Σ ℓ(u_i, y_i), and may overwrite u. The cases that look alike are compiled
// each with its own Value inlined.
func totalLoss(l loss.Loss, u, y []float64) (sum float64) {
	y = y[:len(u)]
	switch l := l.(type) {
	case loss.Logistic:
		vec.LogisticLoss(u, u, y)
		return vec.Total(u)
	case loss.Squared:
		return vec.Distance2(u, y) / 2
	case loss.Hinge:
		for i, v := range u {
			sum += l.Value(v, y[i])
		}
	case loss.Absolute:
		for i, v := range u {
			sum += l.Value(v, y[i])
		}
	case loss.SmoothHinge:
		for i, v := range u {
			short := max(0, 1-y[i]*v)
			slope := min(short, 1)
			sum += slope * (short - slope/2)
		}
	case loss.Huber:
		for i, v := range u {
			sum += l.Value(v, y[i])
		}
	default:
		for i, v := range u {
			sum += l.Value(v, y[i])
		}
	}
	return sum
}
