package optimum

import (
	"context"
	"math"

	"github.com/tausim/tausim/internal/parallel"
	"github.com/tausim/tausim/internal/vec"
)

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

func (c *cholesky) factorise(ctx context.Context) {
	for left := 0; left < c.size && ctx.Err() == nil; left += block {
		right := min(left+block, c.size)
		for i := left; i < right; i++ {
			r := c.row(i)
			r[i] = math.Sqrt(max(r[i]-vec.Dot(r[:i], r[:i]), 8*ulp*r[i]))
			c.eliminate(i, i+1, right)
		}
		finish := func(k int) {
			for j, from := left, right+k*block; j < right; j++ {
				c.eliminate(j, from, min(from+block, c.size))
			}
		}
		if below := (c.size - right + block - 1) / block; below*right*block*block > 8*pieceEntries {
			parallel.For(below, finish)
		} else {
			for k := range below {
				finish(k)
			}
		}
	}
}

// eliminate finishes column j in at most a block of rows.
func (c *cholesky) eliminate(j, from, to int) {
	var room [block]float64
	known, above := room[:to-from], c.row(j)
	vec.Dots(known, c.values[from*c.size:], c.size, nil, above[:j])
	for k, v := range known {
		entry := &c.values[(from+k)*c.size+j]
		*entry = (*entry - v) / above[j]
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
