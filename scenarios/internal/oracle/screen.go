package oracle

import (
	"math"

	"github.com/tausim/tausim/internal/vec"
)

// The policy, which affects only speed. Costs are in passes over the rows that take each one's
// product with a point.
const (
	plainCost   = 1.5 // a plain gradient
	moveCost    = 2.0 // a new reference point
	widenCost   = 0.1 // a search of the slacks
	widening    = 1.5 // the rows watched are those within this many times the distance
	longestRest = 128 // calls
)

// tiny is added to lengths, to cover whatever underflow takes from them and their products.
const tiny = 1e-150

// screened is the oracle of a loss that is linear on either side of u = y.
type screened struct {
	plain

	reference []float64 // r
	sum       []float64 // Σ slope_i·a_i
	slopes    []float64 // at r
	slack     []float64 // how far x must be from r for a row's slope to change
	margin    float64   // covers the rounding errors that are proportional to ‖r‖
	watched   []int32   // the rows whose slack is below radius
	radius    float64

	valid    bool    // the fields above are of use
	served   int     // calls since the reference moved
	spent    float64 // their cost
	rest     int     // calls left to do plainly
	lastRest int
}

// worthScreening reports whether a pass over the rows costs well more than a few over x.
func (r *Rows) worthScreening() bool { return r.x.Rows >= 8 && r.x.Nonzeros() >= 4*r.x.Cols }

func (s *screened) Gradient(dst, x []float64) {
	if s.valid {
		if s.fromReference(dst, x) {
			s.served++
			return
		}
		s.retire()
	}
	if s.rest > 0 {
		s.rest--
		s.plain.Gradient(dst, x)
		return
	}
	s.moveTo(x)
	vec.Sum2(dst, s.share(), s.sum, s.l2, x)
}

// rounding bounds, with room to spare, the relative error of a sum of d products.
func rounding(d int) float64 { return float64(d+8) * 0x1p-50 }

// fromReference sets dst to the gradient, unless a new reference would be cheaper.
func (s *screened) fromReference(dst, x []float64) bool {
	distance := math.Sqrt(vec.Distance2(x, s.reference))*(1+rounding(len(x))) + s.margin
	if !(distance < s.radius) {
		s.watch(widening * distance)
	}
	if len(s.watched) == 0 {
		vec.Sum2(dst, s.share(), s.sum, s.l2, x)
		return true
	}
	cost := float64(len(s.watched)) * s.share()
	if cost > 0.5 || s.spent+cost > moveCost {
		return false
	}
	s.correct(dst, x, distance)
	return true
}

// watch lists the rows whose slack is at most distance, or is not a number.
// The radius becomes the least slack of the others.
func (s *screened) watch(distance float64) {
	watched, radius := s.watched[:0], math.Inf(1)
	for i, slack := range s.slack {
		if !(slack > distance) {
			watched = append(watched, int32(i))
		} else if slack < radius {
			radius = slack
		}
	}
	s.watched, s.radius = watched, radius
	s.spent += widenCost
}

// correct sets dst to the gradient at x, whose distance from the reference is below the radius.
func (s *screened) correct(dst, x []float64, distance float64) {
	const size = 16
	var rows [size]int32
	var u, y [size]float64
	vec.Sum2(dst, s.share(), s.sum, s.l2, x)
	for left := s.watched; len(left) > 0; {
		n := 0
		for ; n < size && len(left) > 0; left = left[1:] {
			if i := left[0]; !(s.slack[i] > distance) {
				rows[n], y[n] = i, s.y[i]
				n++
			}
		}
		if n == 0 {
			return
		}
		s.x.Dots(u[:n], 0, rows[:n], x)
		toSlopes(s.loss, u[:n], y[:n])
		for k, i := range rows[:n] {
			if change := u[k] - s.slopes[i]; change != 0 {
				s.x.RowAxpy(dst, change*s.share(), int(i))
			}
		}
		s.spent += float64(n+3) * s.share() // a call costs about three rows more than it evaluates
	}
}

// retire gives up the reference, and starts a rest if it cost more than it saved.
func (s *screened) retire() {
	s.valid = false
	if moveCost+s.spent < plainCost*float64(1+s.served) {
		s.lastRest /= 2
		return
	}
	s.rest = s.lastRest
	s.lastRest = min(2*s.lastRest+1, longestRest)
}

// moveTo makes x the reference.
func (s *screened) moveTo(x []float64) {
	if s.reference == nil {
		d, n := s.x.Cols, s.x.Rows
		all := make([]float64, 2*d+2*n)
		s.reference, s.sum, s.slopes, s.slack = all[:d], all[d:2*d], all[2*d:2*d+n], all[2*d+n:]
		s.watched = make([]int32, 0, n)
	}
	s.sumRows(s.sum, x, s.slack, s.slopes)
	copy(s.reference, x)
	for i, reach := range s.reach.get(s.inverseNorms) {
		s.slack[i] = math.Abs(s.slack[i]-s.y[i]) * reach
		if s.slack[i] > math.MaxFloat64 { // something overflowed, so nothing is known
			s.slack[i] = 0
		}
	}
	s.margin = rounding(len(x))*math.Sqrt(vec.Dot(x, x)) + tiny
	s.valid, s.served, s.spent, s.radius = true, 0, 0, 0
}

func (r *Rows) inverseNorms() []float64 {
	norms := r.x.RowNorms()
	for i, norm := range norms {
		norms[i] = 1 / (norm + tiny)
	}
	return norms
}
