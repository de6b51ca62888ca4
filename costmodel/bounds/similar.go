package bounds

import "math"

// Similar is the class of convex functions on a ball of radius R whose local subgradients are
// at most G apart. Mu is their strong convexity, or 0.
type Similar struct{ G, R, Mu float64 }

// Order returns the order of the rounds to reach epsilon: GR/ε, or G/√(με) if Mu is positive
// (Arjevani and Shamir 2015, as Zhang and Jaillet quote it).
func (c Similar) Order(epsilon float64) float64 {
	if c.Mu > 0 {
		return c.G / math.Sqrt(c.Mu*epsilon)
	}
	return c.G * c.R / epsilon
}
