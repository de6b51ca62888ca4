package loss

import "math"

// Squared is (u − y)²/2.
type Squared struct{}

// Name returns "squared".
func (Squared) Name() string { return "squared" }

// Traits implements Loss.
func (Squared) Traits() Traits { return Traits{Lipschitz: math.Inf(1), Curvature: 1} }

// Value implements Loss.
func (Squared) Value(u, y float64) float64 { return (u - y) * (u - y) / 2 }

// Derivative implements Loss.
func (Squared) Derivative(u, y float64) float64 { return u - y }

// Conjugate implements Conjugator.
func (Squared) Conjugate(a, y float64) float64 { return a*y + a*a/2 }

// Prox implements Proximal.
func (Squared) Prox(v, y, t float64) float64 { return (v + t*y) / (1 + t) }

// Absolute is |u − y|.
type Absolute struct{}

// Name returns "absolute".
func (Absolute) Name() string { return "absolute" }

// Traits implements Loss.
func (Absolute) Traits() Traits { return Traits{Lipschitz: 1, Curvature: math.Inf(1)} }

// Value implements Loss.
func (Absolute) Value(u, y float64) float64 { return math.Abs(u - y) }

// Derivative is 0 at the kink.
func (Absolute) Derivative(u, y float64) float64 {
	switch {
	case u > y:
		return 1
	case u < y:
		return -1
	}
	return 0
}

// Conjugate implements Conjugator.
func (Absolute) Conjugate(a, y float64) float64 { return within(a, -1, 1, a*y) }

// Prox implements Proximal.
func (Absolute) Prox(v, y, t float64) float64 { return clip(y, v-t, v+t) }

// Huber is (u − y)²/2 while |u − y| ≤ δ, and δ(|u − y| − δ/2) beyond.
type Huber struct {
	Delta float64 // δ; 0 stands for 1
}

// Threshold returns δ.
func (h Huber) Threshold() float64 {
	if h.Delta == 0 {
		return 1
	}
	return h.Delta
}

// Name returns "huber".
func (Huber) Name() string { return "huber" }

// Traits implements Loss.
func (h Huber) Traits() Traits { return Traits{Lipschitz: h.Threshold(), Curvature: 1} }

// Value implements Loss.
func (h Huber) Value(u, y float64) float64 {
	r := math.Abs(u - y)
	slope := min(r, h.Threshold())
	return slope * (r - slope/2)
}

// Derivative implements Loss.
func (h Huber) Derivative(u, y float64) float64 { return clip(u-y, -h.Threshold(), h.Threshold()) }

// Conjugate implements Conjugator.
func (h Huber) Conjugate(a, y float64) float64 {
	return within(a, -h.Threshold(), h.Threshold(), a*y+a*a/2)
}

// Prox implements Proximal.
func (h Huber) Prox(v, y, t float64) float64 {
	return v - t*clip((v-y)/(1+t), -h.Threshold(), h.Threshold())
}
