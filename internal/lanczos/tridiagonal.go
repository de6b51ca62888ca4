package lanczos

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// tridiagonal is the operator as the Lanczos vectors see it. Only one eigenpair is
// wanted at a time, which bisection and inverse iteration give in linear time and memory.
type tridiagonal struct {
	alpha []float64 // the diagonal
	beta  []float64 // beside it; the last couples to the next Lanczos vector
	norm  float64   // the largest entry: within a factor of 3 of the spectral norm

	pivots, vector []float64
}

func (t *tridiagonal) add(alpha, beta float64) {
	t.alpha, t.beta = append(t.alpha, alpha), append(t.beta, beta)
	t.norm = max(t.norm, math.Abs(alpha), beta)
}

// settle records the ends that have converged and reports whether all have.
func (t *tridiagonal) settle(ends []end) bool {
	all := true
	for i := range ends {
		e := &ends[i]
		if !e.found {
			value, residual := t.least(e.sign)
			e.value, e.found = e.sign*value, residual <= max(tolerance*math.Abs(value), rounding*t.norm)
		}
		all = all && e.found
	}
	return all
}

// least returns the least Ritz value of sign × the operator, and its residual.
func (t *tridiagonal) least(sign float64) (value, residual float64) {
	k := len(t.alpha)
	if k == 1 {
		return sign * t.alpha[0], t.beta[0]
	}
	t.pivots = slices.Grow(t.pivots[:0], k)[:k]
	below, above := -4.0, 4.0
	for range 60 {
		if middle := (below + above) / 2; t.factor(sign, middle) {
			below = middle
		} else {
			above = middle
		}
	}
	t.factor(sign, below)
	return above * t.norm, t.beta[k-1] * t.lastComponent()
}

// factor finds the LDLᵀ pivots of sign·T/norm − shift·I, and reports whether that is positive definite.
// The signs beside the diagonal change neither eigenvalues nor the sizes of eigenvectors' entries.
func (t *tridiagonal) factor(sign, shift float64) bool {
	carried := 0.0
	for i, alpha := range t.alpha {
		pivot := sign*alpha/t.norm - shift - carried
		if pivot < 1e-100 {
			return false
		}
		beta := t.beta[i] / t.norm
		t.pivots[i], carried = pivot, beta*beta/pivot
	}
	return true
}

// lastComponent returns the size of the last entry of the eigenvector nearest to the factored shift.
// Starting from the first unit vector picks the original out of any copies of the eigenvalue.
func (t *tridiagonal) lastComponent() float64 {
	k := len(t.alpha)
	t.vector = slices.Grow(t.vector[:0], k)[:k]
	s := t.vector
	clear(s)
	s[0] = 1
	for range 2 {
		for i := 1; i < k; i++ {
			s[i] += t.beta[i-1] / t.norm / t.pivots[i-1] * s[i-1]
		}
		s[k-1] /= t.pivots[k-1]
		for i := k - 2; i >= 0; i-- {
			s[i] = (s[i] + t.beta[i]/t.norm*s[i+1]) / t.pivots[i]
		}
		floats.Scale(1/length(s), s)
	}
	return s[k-1]
}
