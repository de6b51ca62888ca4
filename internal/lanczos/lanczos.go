package lanczos

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tausim/tausim/internal/rng"
)

const (
	tolerance = 1e-9  // of a residual, relative to its eigenvalue
	rounding  = 2e-14 // of a residual, relative to the operator's norm
)

// ErrNotConverged is wrapped by the error of a search that ran out of steps.
var ErrNotConverged = errors.New("the Lanczos iteration did not converge")

// Extremes returns the least and greatest eigenvalue of a symmetric n × n operator.
// apply must overwrite dst with the product and leave x alone.
//
// Each value is within 10⁻⁹ of itself or 2·10⁻¹⁴ of the operator's norm, whichever is more.
// If 10n + 2000 products are not enough, or one is not finite, both are NaN and there is an error.
func Extremes(n int, apply func(dst, x []float64)) (least, greatest float64, err error) {
	ends := []end{{sign: 1}, {sign: -1}}
	if err := search(n, apply, ends); err != nil {
		return math.NaN(), math.NaN(), err
	}
	return min(ends[0].value, ends[1].value), ends[1].value, nil
}

// Greatest is Extremes for the greatest eigenvalue alone, which often takes far fewer products.
func Greatest(n int, apply func(dst, x []float64)) (float64, error) {
	ends := []end{{sign: -1}}
	if err := search(n, apply, ends); err != nil {
		return math.NaN(), err
	}
	return ends[0].value, nil
}

// end is one end of the spectrum: the least eigenvalue of sign × the operator.
type end struct {
	sign  float64
	value float64
	found bool
}

func search(n int, apply func(dst, x []float64), ends []end) error {
	if n < 1 {
		return fmt.Errorf("an operator of size %d has no eigenvalues", n)
	}
	previous, v, w := make([]float64, n), start(n), make([]float64, n)
	var t tridiagonal
	beta, check, limit := 0.0, 1, 10*n+2000
	for step := 1; step <= limit; step++ {
		apply(w, v)
		floats.AddScaled(w, -beta, previous)
		alpha := floats.Dot(w, v)
		floats.AddScaled(w, -alpha, v)
		beta = length(w)
		if math.IsNaN(beta) || math.IsInf(beta, 0) {
			return errors.New("the operator gave a number that is not finite")
		}
		t.add(alpha, beta)
		if step >= check || step == limit || beta <= tolerance*t.norm {
			if t.settle(ends) {
				return nil
			}
			check = step + 1 + step/32
		}
		floats.Scale(1/beta, w)
		previous, v, w = v, w, previous
	}
	return fmt.Errorf("%w in %d steps", ErrNotConverged, limit)
}

func start(n int) []float64 {
	random := rng.New(0, rng.Numerics, 0)
	v := make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	floats.Scale(1/length(v), v)
	return v
}

// length is the Euclidean norm, by the slower scaled sum only where squares leave the range of float64.
func length(v []float64) float64 {
	if squares := floats.Dot(v, v); squares > 1e-200 && squares < 1e200 {
		return math.Sqrt(squares)
	}
	return floats.Norm(v, 2)
}
