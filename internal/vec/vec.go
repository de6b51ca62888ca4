// Package vec holds the vector arithmetic of algorithms and oracles. dst may alias any input.
package vec

import "math"

// Dot returns x·y.
func Dot(x, y []float64) (s float64) {
	for i := range x {
		s += x[i] * y[i]
	}
	return s
}

// Norm returns ‖x‖.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// Distance2 returns ‖x − y‖².
func Distance2(x, y []float64) (s float64) {
	for i := range x {
		s += (x[i] - y[i]) * (x[i] - y[i])
	}
	return s
}

// Scale sets dst to a·x.
func Scale(dst []float64, a float64, x []float64) {
	for i := range dst {
		dst[i] = a * x[i]
	}
}

// Add sets dst to x + y.
func Add(dst, x, y []float64) { Sum2(dst, 1, x, 1, y) }

// Sub sets dst to x − y.
func Sub(dst, x, y []float64) { Sum2(dst, 1, x, -1, y) }

// Axpy adds a·x to dst.
func Axpy(dst []float64, a float64, x []float64) { Sum2(dst, 1, dst, a, x) }

// Sum2 sets dst to a·x + b·y.
func Sum2(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// Sum3 sets dst to a·x + b·y + c·z.
func Sum3(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*z[i]
	}
}

// Sum4 sets dst to a·x + b·y + c·z + d·w.
func Sum4(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64, d float64, w []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*z[i] + d*w[i]
	}
}

// Mix sets dst to self·x + Σ weights[j]·others[j].
func Mix(dst []float64, self float64, x, weights []float64, others [][]float64) {
	for i := range dst {
		s := self * x[i]
		for j, w := range weights {
			s += w * others[j][i]
		}
		dst[i] = s
	}
}

// Project moves x onto the ball of that radius; 0 means no ball.
func Project(x []float64, radius float64) {
	if n := Norm(x); radius > 0 && n > radius {
		Scale(x, radius/n, x)
	}
}

// Shrink sets dst to x soft-thresholded.
func Shrink(dst, x []float64, threshold float64) {
	for i := range dst {
		dst[i] = x[i] - max(-threshold, min(x[i], threshold))
	}
}

// AddSign adds a·sign(x) to dst.
func AddSign(dst []float64, a float64, x []float64) {
	for i, v := range x {
		if v > 0 {
			dst[i] += a
		} else if v < 0 {
			dst[i] -= a
		}
	}
}

// Finite reports whether x has no infinity or NaN.
func Finite(x []float64) bool {
	for _, v := range x {
		if v-v != 0 {
			return false
		}
	}
	return true
}

// Slide is one step of a sliding method: u ← Proj(a·c + b·u + g·grad), then sum += w·u.
// radius 0 means no ball, and sum may be nil.
func Slide(u []float64, a float64, c []float64, b, g float64, grad []float64, radius float64, sum []float64, w float64) {
	Sum3(u, a, c, b, u, g, grad)
	Project(u, radius)
	if sum != nil {
		Axpy(sum, w, u)
	}
}
