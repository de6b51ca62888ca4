package optimum

import (
	"context"
	"math"
	"slices"

	"github.com/tausim/tausim/internal/parallel"
	"github.com/tausim/tausim/internal/vec"
)

const (
	maxFactor = 5000 // the largest matrix that is factorised: 200 MB
	// blockSpeed is how much faster a multiplication is within a factorisation than in a pass over the data.
	blockSpeed = 4
)

// cheapestFactor chooses between the d × d system and that of the curved rows, and returns
// the cost. It returns nil if both are too large.
func (s *system) cheapestFactor() (factorise func(context.Context) preconditioner, cost float64) {
	k, d, entries := float64(len(s.curved)), float64(s.d), float64(s.touched)
	byColumns, byRows := d*d*d/6/blockSpeed, k*k*k/6/blockSpeed
	switch {
	case s.Gram != nil:
		byRows = math.Inf(1)
	case s.X.Sparse():
		byColumns, byRows = byColumns+entries*entries/max(k, 1)/2, byRows+k*entries/2
	default:
		byColumns, byRows = byColumns+entries*d/2/blockSpeed, byRows+entries*k/2/blockSpeed
	}
	// The columns' system is the more accurate, so it wins unless it is clearly dearer.
	switch {
	case s.d <= maxFactor && (byColumns < 2*byRows || byColumns < 3e5):
		return s.factorColumns, byColumns
	case len(s.curved) <= maxFactor && s.Gram == nil:
		return s.factorRows, byRows
	}
	return nil, 0
}

func (s *system) factorColumns(ctx context.Context) preconditioner {
	c := newCholesky(s.d)
	switch {
	case s.Gram != nil:
		copy(c.values, s.Gram)
	case s.X.Sparse():
		s.addSparseRows(c)
	default:
		s.addDenseRows(c)
	}
	for j, e := range s.diagonal {
		c.row(j)[j] += e
	}
	c.factorise(ctx)
	return c
}

func (s *system) addSparseRows(c *cholesky) {
	for k, i := range s.curved {
		r := s.row(i)
		for p, j := range r.columns {
			row{r.values[:p+1], r.columns[:p+1]}.addTo(c.row(int(j)), s.weight[k]*r.values[p])
		}
	}
}

// addDenseRows turns a panel of rows at a time into columns, so that each entry is a dot product in the cache.
func (s *system) addDenseRows(c *cholesky) {
	const height = 256
	panel := make([]float64, s.d*height)
	for from := 0; from < len(s.curved); from += height {
		h := min(height, len(s.curved)-from)
		for k := range h {
			root := math.Sqrt(s.weight[from+k])
			for j, v := range s.row(s.curved[from+k]).values {
				panel[j*h+k] = root * v
			}
		}
		c.addProducts(panel, h)
	}
}

// woodbury inverts E + XᵀDX through the matrix D⁻¹ + XE⁻¹Xᵀ of the curved rows.
type woodbury struct {
	*data
	curved   []int
	inverse  []float64 // E⁻¹
	kernel   *cholesky
	byRow    []float64
	byColumn []float64
	touched  int
}

func (s *system) factorRows(ctx context.Context) preconditioner {
	k := len(s.curved)
	w := &woodbury{
		data: s.data, curved: slices.Clone(s.curved), touched: s.touched, kernel: newCholesky(k),
		inverse: make([]float64, s.d), byRow: make([]float64, k), byColumn: make([]float64, s.d),
	}
	for j, e := range s.diagonal {
		// The formula subtracts terms that are larger than its result by jacobi/e.
		w.inverse[j] = 1 / max(e, 1e-11*s.jacobi[j])
	}
	const bands = 8
	parallel.For(bands, func(band int) {
		scaled := make([]float64, s.d)
		for p := band; p < k && ctx.Err() == nil; p += bands {
			w.fillRow(p, scaled)
			w.kernel.row(p)[p] += 1 / s.weight[p]
		}
	})
	w.kernel.factorise(ctx)
	return w
}

// fillRow sets row p of XE⁻¹Xᵀ, up to the diagonal. scaled is 0 before and after.
func (w *woodbury) fillRow(p int, scaled []float64) {
	r := w.row(w.curved[p])
	for k, v := range r.values {
		scaled[r.column(k)] = v * w.inverse[r.column(k)]
	}
	out := w.kernel.row(p)
	for q := range out {
		out[q] = w.row(w.curved[q]).dot(scaled)
	}
	for k := range r.values {
		scaled[r.column(k)] = 0
	}
}

func (w *woodbury) cost() float64 { return w.kernel.cost() + float64(2*w.touched+2*w.d) }

func (w *woodbury) solve(dst, b []float64) {
	for j, e := range w.inverse {
		dst[j] = e * b[j]
	}
	for p, i := range w.curved {
		w.byRow[p] = w.row(i).dot(dst)
	}
	w.kernel.solve(w.byRow, w.byRow)
	copy(w.byColumn, b)
	for p, i := range w.curved {
		w.row(i).addTo(w.byColumn, -w.byRow[p])
	}
	for j, e := range w.inverse {
		dst[j] = e * w.byColumn[j]
	}
}

// cholesky is the lower triangle of a symmetric matrix, and then its factor. Unlike LAPACK's it
// carries on past a pivot that rounding has spoilt, which the matrices of degenerate problems need.
type cholesky struct {
	size   int
	values []float64
}

// block is the number of rows that are worked on together, to stay in the cache.
const block = 32

func newCholesky(size int) *cholesky { return &cholesky{size, make([]float64, size*size)} }

func (c *cholesky) row(i int) []float64 { return c.values[i*c.size:][:i+1] }
func (c *cholesky) cost() float64       { return float64(c.size*c.size) / 2 }

// inBlocks calls do for each block of rows from the given one on, on all cores if each row costs much.
func (c *cholesky) inBlocks(from, rowCost int, do func(from, to int)) {
	if (c.size-from)*rowCost < 8*pieceEntries {
		do(from, c.size)
		return
	}
	parallel.For((c.size-from+block-1)/block, func(k int) { do(from+k*block, min(from+(k+1)*block, c.size)) })
}

// addProducts adds PPᵀ, for a matrix P of that width.
func (c *cholesky) addProducts(p []float64, width int) {
	c.inBlocks(0, c.size*width/2, func(from, to int) {
		for j := range to {
			other := p[j*width:][:width]
			for i := max(from, j); i < to; i++ {
				c.values[i*c.size+j] += vec.Dot(p[i*width:][:width], other)
			}
		}
	})
}

func (c *cholesky) factorise(ctx context.Context) {
	for left := 0; left < c.size && ctx.Err() == nil; left += block {
		right := min(left+block, c.size)
		for i := left; i < right; i++ {
			c.eliminate(i, left, i)
			r := c.row(i)
			r[i] = math.Sqrt(max(r[i]-vec.Dot(r[:i], r[:i]), 8*ulp*r[i]))
		}
		c.inBlocks(right, block*right, func(from, to int) {
			for i := from; i < to; i++ {
				c.eliminate(i, left, right)
			}
		})
	}
}

// eliminate finishes the entries of row i in the columns from left up to right.
func (c *cholesky) eliminate(i, left, right int) {
	r := c.row(i)
	for j := left; j < right; j++ {
		above := c.row(j)
		r[j] = (r[j] - vec.Dot(r[:j], above[:j])) / above[j]
	}
}

// solve allows dst to be b.
func (c *cholesky) solve(dst, b []float64) {
	for i := range c.size {
		r := c.row(i)
		dst[i] = (b[i] - vec.Dot(r[:i], dst[:i])) / r[i]
	}
	for i := c.size - 1; i >= 0; i-- {
		r := c.row(i)
		dst[i] /= r[i]
		vec.Axpy(dst[:i], -dst[i], r[:i])
	}
}
