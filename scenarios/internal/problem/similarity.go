package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/tausim/tausim/internal/parallel"
	"github.com/tausim/tausim/internal/vec"
)

// similarityWork is the number of multiplications after which the agents that have not been
// looked at are covered by their upper bound. At least leastLooked are looked at.
const (
	similarityWork = 1e10
	leastLooked    = 64
)

// similarity returns C·max‖M_i − M‖, where M_i = XᵀX/n of agent i and M is their mean.
// It takes the agents in falling order of a cheap upper bound, and stops when none can win.
func (l *learning) similarity() float64 {
	traits := l.Loss.Traits()
	switch {
	case !traits.Smooth():
		return math.Inf(1)
	case l.shareCount() == 1:
		return 0
	}
	whole, bounds, order := l.whole(), make([]float64, l.agents), make([]int, l.agents)
	for i, part := range l.parts() {
		bounds[i], order[i] = max(part.greatest-whole.least, whole.greatest-part.least), i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(bounds[j], bounds[i]) })

	var beta, work float64
	for looked := 0; looked < l.agents && bounds[order[looked]] > beta; {
		if looked >= leastLooked && work > similarityWork {
			return traits.Curvature * bounds[order[looked]]
		}
		var norms, costs [8]float64
		batch := order[looked:min(looked+len(norms), l.agents)]
		parallel.For(len(batch), func(k int) { norms[k], costs[k] = l.difference(batch[k]).norm(bounds[batch[k]]) })
		for k := range batch {
			beta, work = max(beta, norms[k]), work+costs[k]
		}
		looked += len(batch)
	}
	return traits.Curvature * beta
}

// difference returns M_i − M.
func (l *learning) difference(i int) symmetric {
	x, _ := l.share(i)
	d, scale := x.Cols, 1/float64(x.Rows)
	if d <= denseSize || l.tall() && d*d <= x.Nonzeros() {
		own := x.Gram(nil)
		vec.Sum2(own, scale, own, -1, l.moment())
		return explicit(d, own)
	}
	own, all, other := weighted(x, filled(x.Rows, scale)), symmetric{}, make([]float64, d)
	if l.tall() {
		all = explicit(d, l.moment())
	} else {
		all = weighted(l.data.X, l.weights)
	}
	return symmetric{size: d, cost: own.cost + all.cost, apply: func(dst, v []float64) {
		own.apply(dst, v)
		all.apply(other, v)
		vec.Sub(dst, dst, other)
	}}
}
