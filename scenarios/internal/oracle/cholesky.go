package oracle

import (
	"math"

	"github.com/tausim/tausim/internal/vec"
)

// singular is the share of a diagonal entry below which a pivot is taken for rounding error.
const singular = 1e-11

// cholesky is the lower triangle L of a positive definite n × n matrix LLᵀ, by rows.
// Unlike gonum's, it solves without allocating and at the speed of the kernels.
type cholesky struct {
	n       int
	lower   []float64
	inverse []float64 // of L's diagonal
}

// factorise factors scale·gram, each diagonal entry h being raised by raise(h).
// It reports false unless that is safely positive definite.
func (c *cholesky) factorise(n int, scale float64, gram []float64, raise func(h float64) float64) bool {
	if c.lower == nil {
		c.n, c.lower, c.inverse = n, make([]float64, n*n), make([]float64, n)
	}
	vec.Scale(c.lower, scale, gram)
	var known [16]float64 // a band of this many rows stays in cache while the rows above it pass by
	for first := 0; first < n; first += len(known) {
		end := min(first+len(known), n)
		for j := range end {
			from := max(first, j)
			vec.Dots(known[:end-from], c.lower[from*n:], n, nil, c.lower[j*n:][:j])
			if from == j {
				diagonal := c.lower[j*n+j] + raise(c.lower[j*n+j])
				pivot := diagonal - known[0]
				if !(pivot > singular*math.Abs(diagonal)) {
					return false
				}
				c.lower[j*n+j], c.inverse[j] = diagonal, 1/math.Sqrt(pivot)
			}
			for i := from; i < end; i++ {
				c.lower[i*n+j] = (c.lower[i*n+j] - known[i-from]) * c.inverse[j]
			}
		}
	}
	return true
}

// solve replaces x by (LLᵀ)⁻¹x.
func (c *cholesky) solve(x []float64) {
	for i, inverse := range c.inverse {
		x[i] = (x[i] - vec.Dot(c.lower[i*c.n:][:i], x[:i])) * inverse
	}
	for i := c.n - 1; i >= 0; i-- {
		x[i] *= c.inverse[i]
		vec.Axpy(x[:i], -x[i], c.lower[i*c.n:][:i])
	}
}
