package costmodel

import (
	"math"
	"math/rand/v2"
)

// Law names the family of a Distribution.
type Law uint8

// The laws, with the meaning of a Distribution's A and B.
const (
	Fixed       Law = iota // always A
	Uniform                // between A and B
	Exponential            // mean A
	LogNormal              // median A; B is the standard deviation of the logarithm
	Normal                 // mean A, standard deviation B; a negative draw counts as 0
)

// Distribution is the law of a non-negative number. The zero value is always 0.
type Distribution struct {
	Law  Law
	A, B float64
}

// Draw returns one value. A Fixed distribution takes nothing from r.
func (d Distribution) Draw(r *rand.Rand) float64 {
	switch d.Law {
	case Uniform:
		return d.A + (d.B-d.A)*r.Float64()
	case Exponential:
		return d.A * r.ExpFloat64()
	case LogNormal:
		return d.A * math.Exp(d.B*r.NormFloat64())
	case Normal:
		return max(0, d.A+d.B*r.NormFloat64())
	}
	return d.A
}

// Least returns the lower end of the distribution's range.
func (d Distribution) Least() float64 {
	if d.Law == Fixed || d.Law == Uniform {
		return d.A
	}
	return 0
}
