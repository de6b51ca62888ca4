package loss

import "math"

// Proximal is a Loss that has a quicker way to its proximal map than bisection.
type Proximal interface {
	// Prox returns the u that minimises t·ℓ(u, y) + (u − v)²/2, for t > 0.
	Prox(v, y, t float64) float64
}

// Prox returns the u that minimises t·ℓ(u, y) + (u − v)²/2, for t > 0.
// Unless l is Proximal, it takes at most 67 calls of Derivative.
func Prox(l Loss, v, y, t float64) float64 {
	if p, ok := l.(Proximal); ok {
		return p.Prox(v, y, t)
	}
	// The derivative grows with u, so the answer lies between v and a gradient step from v.
	slope := l.Derivative(v, y)
	step := v - t*slope
	if l.Derivative(step, y) == slope {
		return step
	}
	low, high := min(v, step), max(v, step)
	for mid := between(low, high); low < mid && mid < high; mid = between(low, high) {
		if mid-v+t*l.Derivative(mid, y) < 0 {
			low = mid
		} else {
			high = mid
		}
	}
	return high
}

// between returns a number with about as many floats below it, down to low, as above it, up to high.
func between(low, high float64) float64 {
	if low < 0 && high > 0 {
		return 0
	}
	const sign = 1 << 63
	mid := math.Float64frombits((math.Float64bits(low)&^sign + math.Float64bits(high)&^sign) / 2)
	if low < 0 {
		return -mid
	}
	return mid
}

// DualProx returns λ − s·prox_{ℓ/s}(λ/s), which is the proximal map of s·ℓ* at λ, for s > 0.
func DualProx(l Loss, lambda, y, s float64) float64 {
	switch l := l.(type) {
	case Hinge:
		return y * clip(y*lambda-s, -1, 0)
	case SmoothHinge:
		return y * clip((y*lambda-s)/(1+s), -1, 0)
	case Logistic:
		return l.Derivative(l.Prox(lambda/s, y, 1/s), y)
	case Squared:
		return (lambda - s*y) / (1 + s)
	case Absolute:
		return clip(lambda-s*y, -1, 1)
	case Huber:
		return clip((lambda-s*y)/(1+s), -l.Threshold(), l.Threshold())
	}
	return lambda - s*Prox(l, lambda/s, y, 1/s)
}

func clip(v, low, high float64) float64 { return min(max(v, low), high) }
