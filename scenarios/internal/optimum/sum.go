package optimum

import "math"

// ulp is the spacing of float64 just above 1: twice the relative error of one operation.
const ulp = 0x1p-52

// Sum is a compensated sum. Up to 10⁷ terms, its error is at most one rounding of the
// result and a hundredth of a rounding of the terms' sizes.
type Sum struct{ high, low float64 }

// Add adds v.
func (s *Sum) Add(v float64) {
	next := s.high + v
	added := next - s.high
	s.low += (s.high - (next - added)) + (v - added)
	s.high = next
}

// Value returns the sum.
func (s Sum) Value() float64 { return s.high + s.low }

func (s *Sum) merge(t Sum) {
	s.Add(t.high)
	s.low += t.low
}

// norms returns ‖x‖₁ and ‖x‖₂, each within 2 ulp.
func norms(x []float64) (one, two float64) {
	var sizes, squares Sum
	for _, v := range x {
		sizes.Add(math.Abs(v))
		squares.Add(float64(v * v))
	}
	return sizes.Value(), math.Sqrt(squares.Value())
}
