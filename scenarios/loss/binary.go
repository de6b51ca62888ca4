package loss

import "math"

// Hinge is max(0, 1 − yu).
type Hinge struct{}

// Name returns "hinge".
func (Hinge) Name() string { return "hinge" }

// Traits implements Loss.
func (Hinge) Traits() Traits { return Traits{Binary: true, Lipschitz: 1, Curvature: math.Inf(1)} }

// Value implements Loss.
func (Hinge) Value(u, y float64) float64 { return max(0, 1-y*u) }

// Derivative is 0 at the kink.
func (Hinge) Derivative(u, y float64) float64 {
	if y*u < 1 {
		return -y
	}
	return 0
}

// Conjugate implements Conjugator.
func (Hinge) Conjugate(a, y float64) float64 { return within(a*y, -1, 0, a*y) }

// Prox implements Proximal.
func (Hinge) Prox(v, y, t float64) float64 { return y * clip(1, y*v, y*v+t) }

// SmoothHinge is, with z = yu, 0 above 1, (z − 1)²/2 from 0 to 1, and 1/2 − z below 0.
type SmoothHinge struct{}

// Name returns "smooth-hinge".
func (SmoothHinge) Name() string { return "smooth-hinge" }

// Traits implements Loss.
func (SmoothHinge) Traits() Traits { return Traits{Binary: true, Lipschitz: 1, Curvature: 1} }

// Value implements Loss.
func (SmoothHinge) Value(u, y float64) float64 {
	short := max(0, 1-y*u)
	if short > 1 {
		return short - 0.5
	}
	return short * short / 2
}

// Derivative implements Loss.
func (SmoothHinge) Derivative(u, y float64) float64 { return y * clip(y*u-1, -1, 0) }

// Conjugate implements Conjugator.
func (SmoothHinge) Conjugate(a, y float64) float64 { return within(a*y, -1, 0, a*y+a*a/2) }

// Prox implements Proximal.
func (SmoothHinge) Prox(v, y, t float64) float64 { return v + t*y*clip((1-y*v)/(1+t), 0, 1) }

// Logistic is ln(1 + exp(−yu)).
type Logistic struct{}

// Name returns "logistic".
func (Logistic) Name() string { return "logistic" }

// Traits implements Loss.
func (Logistic) Traits() Traits { return Traits{Binary: true, Lipschitz: 1, Curvature: 0.25} }

// Value implements Loss.
func (Logistic) Value(u, y float64) float64 {
	return max(0, -y*u) + math.Log1p(math.Exp(-math.Abs(u)))
}

// Derivative implements Loss.
func (Logistic) Derivative(u, y float64) float64 { return -y / (1 + math.Exp(y*u)) }

// Conjugate implements Conjugator.
func (Logistic) Conjugate(a, y float64) float64 {
	p := -a * y
	if p == 0 || p == 1 {
		return 0
	}
	return within(p, 0, 1, p*math.Log(p)+(1-p)*math.Log1p(-p))
}

// Prox implements Proximal, by Newton's method.
func (Logistic) Prox(v, y, t float64) float64 {
	// The margin z solves z − c = t/(1 + exp z). Reflecting z → −z, c → −c − t gives the same
	// equation, so the root can be taken to be positive. The difference of the two sides is
	// concave there, and Newton's steps rise to the root from any start below it.
	c, side := y*v, y
	if c < -t/2 {
		c, side = -c-t, -y
	}
	z := max(c, 0)
	for {
		p := 1 / (1 + math.Exp(z))
		step := (t*p - (z - c)) / (1 + t*p*(1-p))
		z += step
		if !(step > 1e-9) || z+step == z { // the error left is below step²/2
			return side * z
		}
	}
}

// within returns value if v lies from low to high, and otherwise +∞.
func within(v, low, high, value float64) float64 {
	if low <= v && v <= high {
		return value
	}
	return math.Inf(1)
}
