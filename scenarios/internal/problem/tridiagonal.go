package problem

import "math"

// tridiagonal is the symmetric matrix shift·I + a·A₁ + b·A₂, where E = [[1, −1], [−1, 1]],
// A₁ = blockdiag(1, E, E, …) and A₂ = blockdiag(E, E, …). One of the two ends in a block that
// is cut to its first entry, and that entry is tail.
type tridiagonal struct {
	size              int
	shift, a, b, tail float64
}

// link returns the weight of the block that joins entries j and j + 1, counted from 0.
func (t tridiagonal) link(j int) float64 {
	if j%2 == 0 {
		return t.b
	}
	return t.a
}

func (t tridiagonal) diagonal(j int) float64 {
	if j == t.size-1 {
		return t.shift + t.link(j-1) + t.tail*t.link(j)
	}
	return t.shift + t.a + t.b
}

// apply sets dst to the product with x. They do not overlap.
func (t tridiagonal) apply(dst, x []float64) {
	last := t.size - 1
	pull := t.a * x[0] // from the entry before
	for j := range last {
		next := t.link(j) * (x[j+1] - x[j])
		dst[j] = t.shift*x[j] + pull - next
		pull = next
	}
	dst[last] = t.shift*x[last] + pull + t.tail*t.link(last)*x[last]
}

// form returns v·Tv for v = x − centre, as a sum of squares.
func (t tridiagonal) form(x, centre []float64) float64 {
	var sum, before float64
	for j := range x {
		v := x[j] - centre[j]
		sum += t.shift*v*v + t.link(j-1)*(v-before)*(v-before)
		before = v
	}
	return sum + t.tail*t.link(t.size-1)*before*before
}

// pivot returns entry j of D in T = LDLᵀ, given the one before it.
func (t tridiagonal) pivot(j int, before float64) float64 {
	if j == 0 {
		return t.diagonal(0)
	}
	return t.diagonal(j) - t.link(j-1)/before*t.link(j-1)
}

// eliminate replaces x by L⁻¹x and fills pivots. It reports whether T is positive definite.
func (t tridiagonal) eliminate(x, pivots []float64) bool {
	before := 0.0
	for j := range x {
		pivots[j] = t.pivot(j, before)
		if !(pivots[j] > 0) {
			return false
		}
		if j > 0 {
			x[j] += t.link(j-1) / before * x[j-1]
		}
		before = pivots[j]
	}
	return true
}

// substitute turns the result of eliminate into T⁻¹x.
func (t tridiagonal) substitute(x, pivots []float64) {
	after := 0.0
	for j := t.size - 1; j >= 0; j-- {
		x[j] = (x[j] + t.link(j)*after) / pivots[j]
		after = x[j]
	}
}

// extremes returns bounds on the least and greatest eigenvalue, tight to rounding.
func (t tridiagonal) extremes() (least, greatest float64) {
	plain := tridiagonal{size: t.size, a: t.a, b: t.b, tail: t.tail}
	opposite := tridiagonal{size: t.size, a: -t.a, b: -t.b, tail: t.tail}
	return t.shift + plain.least(), t.shift - opposite.least()
}

// least finds, by bisection, the greatest number that can be taken off the diagonal of an
// unshifted matrix and leave it positive definite.
func (t tridiagonal) least() float64 {
	low, high := 2*(min(t.a, 0)+min(t.b, 0)), math.Abs(t.a)+math.Abs(t.b)
	for range 56 {
		mid := (low + high) / 2
		t.shift = -mid
		pivot := 1.0
		for j := 0; j < t.size && pivot > 0; j++ {
			pivot = t.pivot(j, pivot)
		}
		if pivot > 0 {
			low = mid
		} else {
			high = mid
		}
	}
	return low
}
