package oracle

import (
	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/internal/vec"
	"github.com/tausim/tausim/scenarios/loss"
)

// affords reports whether the agent may keep a square matrix of that order. It may always keep
// 32 MB, and up to 512 MB if that is in proportion to its data, which sparse rows need not be.
func (r *Rows) affords(order int) bool {
	return order <= 2048 || order <= 8192 && order*order/16 <= r.x.Nonzeros()
}

// usesGram reports whether f_i is a quadratic whose Hessian is smaller than its data.
func (r *Rows) usesGram() bool {
	_, squared := r.loss.(loss.Squared)
	return squared && r.affords(r.x.Cols) && r.x.Cols*r.x.Cols < r.x.Nonzeros()
}

// labelMoment returns Xᵀy.
func (r *Rows) labelMoment() []float64 {
	return r.moment.get(func() []float64 {
		moment := make([]float64, r.x.Cols)
		r.x.ApplyT(moment, r.y)
		return moment
	})
}

// leastSquares is the oracle of the squared loss.
type leastSquares struct {
	plain
	systems [2]system // for the latest two values of c, the latest first
	dual    []float64 // one number for each row, if they are fewer than the features
}

// system is the linear system of the solves with one c.
type system struct {
	c         float64
	known, ok bool
	factor    cholesky
}

func (s *leastSquares) Gradient(dst, x []float64) {
	if !s.usesGram() {
		s.plain.Gradient(dst, x)
		return
	}
	vec.Dots(dst, s.Gram(), s.x.Cols, nil, x)
	vec.Sum3(dst, s.share(), dst, -s.share(), s.labelMoment(), s.l2, x)
}

// Solve charges for two triangular solves, and with fewer rows than features for two products
// with the rows. Factoring is set-up, and is not charged. It also reports false if the system is
// singular to working precision, or too large to keep.
func (s *leastSquares) Solve(dst, b []float64, c float64) (costmodel.Flops, bool) {
	factor, ok := s.factorFor(c)
	if !ok {
		return 0, false
	}
	flops := costmodel.Flops(2 * factor.n * factor.n)
	if !s.wide() {
		vec.Sum2(dst, 1, b, s.share(), s.labelMoment())
		factor.solve(dst)
		return flops, true
	}
	if s.dual == nil {
		s.dual = make([]float64, s.x.Rows)
	}
	vec.Scale(dst, 1/(c+s.l2), b)
	s.x.Apply(s.dual, dst)
	vec.Sum2(s.dual, s.share(), s.y, -s.share(), s.dual)
	factor.solve(s.dual)
	s.x.AddRows(dst, 0, nil, s.dual)
	return flops + s.Flops(), true
}

func (s *leastSquares) wide() bool { return s.x.Rows < s.x.Cols }

func (s *leastSquares) factorFor(c float64) (*cholesky, bool) {
	latest := &s.systems[0]
	if !latest.known || latest.c != c {
		s.systems[0], s.systems[1] = s.systems[1], s.systems[0]
	}
	if !latest.known || latest.c != c {
		latest.c, latest.known, latest.ok = c, true, s.factorise(&latest.factor, c+s.l2)
	}
	return &latest.factor, latest.ok
}

func (s *leastSquares) factorise(factor *cholesky, shift float64) bool {
	order := min(s.x.Rows, s.x.Cols)
	if !s.affords(order) || s.wide() && !(shift > 0) {
		return false
	}
	var gram []float64
	if s.wide() {
		gram = s.rowGram.get(func() []float64 { return s.x.Transpose().Gram(nil) })
	} else {
		gram = s.Gram()
	}
	return factor.factorise(order, s.share(), gram, func(float64) float64 { return shift })
}
