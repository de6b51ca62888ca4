package vec

import "math"

const mismatch = "vec: lengths differ"

// Dot returns x·y.
func Dot(x, y []float64) float64 {
	if len(x) != len(y) {
		panic(mismatch)
	}
	return dot(x, y)
}

// Norm returns ‖x‖, even if its square is too large or too small for a float64.
func Norm(x []float64) float64 {
	const up, down = 0x1p600, 0x1p-600
	switch square := dot(x, x); {
	case square > math.MaxFloat64:
		return scaledNorm(down, x) * up
	case square < 0x1p-900:
		return scaledNorm(up, x) * down
	default:
		return math.Sqrt(square)
	}
}

// scaledNorm returns ‖a·x‖.
func scaledNorm(a float64, x []float64) float64 {
	var square float64
	for _, v := range x {
		square += (a * v) * (a * v)
	}
	return math.Sqrt(square)
}

// Distance2 returns ‖x − y‖².
func Distance2(x, y []float64) float64 {
	if len(x) != len(y) {
		panic(mismatch)
	}
	return distance2(x, y)
}

// Total returns the sum of the entries of x.
func Total(x []float64) float64 { return total(1, x) }

// Finite reports whether x has no infinity or NaN.
func Finite(x []float64) bool { return total(0, x) == 0 }

// Scale sets dst to a·x.
func Scale(dst []float64, a float64, x []float64) {
	if len(x) != len(dst) {
		panic(mismatch)
	}
	scale(dst, a, x)
}

// Add sets dst to x + y.
func Add(dst, x, y []float64) { Sum2(dst, 1, x, 1, y) }

// Sub sets dst to x − y.
func Sub(dst, x, y []float64) { Sum2(dst, 1, x, -1, y) }

// Axpy adds a·x to dst.
func Axpy(dst []float64, a float64, x []float64) {
	if len(x) != len(dst) {
		panic(mismatch)
	}
	axpy(dst, a, x)
}

// Sum2 sets dst to a·x + b·y.
func Sum2(dst []float64, a float64, x []float64, b float64, y []float64) {
	if len(x) != len(dst) || len(y) != len(dst) {
		panic(mismatch)
	}
	sum2(dst, a, x, b, y)
}

// Sum3 sets dst to a·x + b·y + c·z.
func Sum3(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	if len(x) != len(dst) || len(y) != len(dst) || len(z) != len(dst) {
		panic(mismatch)
	}
	sum3(dst, a, x, b, y, c, z)
}

// Sum4 sets dst to a·x + b·y + c·z + d·w.
func Sum4(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64, d float64, w []float64) {
	if len(x) != len(dst) || len(y) != len(dst) || len(z) != len(dst) || len(w) != len(dst) {
		panic(mismatch)
	}
	sum4(dst, a, x, b, y, c, z, d, w)
}

// Mix sets dst to self·x + Σ weights[j]·others[j], adding the terms in that order.
func Mix(dst []float64, self float64, x, weights []float64, others [][]float64) {
	if len(x) != len(dst) || len(weights) != len(others) {
		panic(mismatch)
	}
	for _, other := range others {
		if len(other) != len(dst) {
			panic(mismatch)
		}
	}
	mix(dst, self, x, weights, others)
}

// Project moves x to the nearest point of the ball of that radius; 0 means no ball.
func Project(x []float64, radius float64) {
	if radius > 0 {
		if norm := Norm(x); norm > radius {
			scale(x, radius/norm, x)
		}
	}
}

// Shrink sets dst to x with every entry moved towards 0 by threshold, but not past it.
func Shrink(dst, x []float64, threshold float64) {
	if len(x) != len(dst) {
		panic(mismatch)
	}
	shrink(dst, x, threshold)
}

// AddSign adds a·sign(x) to dst, where sign(0) = 0.
func AddSign(dst []float64, a float64, x []float64) {
	if len(x) != len(dst) {
		panic(mismatch)
	}
	addSign(dst, a, x)
}

// Slide is one step of a sliding method: u ← Proj(a·c + b·u + g·grad), then sum += w·u.
// radius 0 means no ball, and sum may be nil.
func Slide(u []float64, a float64, c []float64, b, g float64, grad []float64, radius float64, sum []float64, w float64) {
	if len(c) != len(u) || len(grad) != len(u) || sum != nil && len(sum) != len(u) {
		panic(mismatch)
	}
	if square := advance(u, a, c, b, g, grad); radius > 0 && square >= radius*radius {
		if 0x1p-900 <= square && square <= math.MaxFloat64 {
			scale(u, radius/math.Sqrt(square), u)
		} else {
			Project(u, radius)
		}
	}
	if sum != nil {
		axpy(sum, w, u)
	}
}
