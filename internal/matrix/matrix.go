// Package matrix stores a table of numbers, dense or sparse, and multiplies by it.
package matrix

// Matrix is stored by rows. It is dense if Start is nil, and otherwise in compressed
// sparse row form. It does not change once it is built.
type Matrix struct {
	Rows, Cols int
	// Values holds a dense matrix's rows one after another, or a sparse one's entries.
	Values []float64
	// The entries of row i of a sparse matrix are Values[Start[i]:Start[i+1]], in the ascending
	// columns Index[Start[i]:Start[i+1]]. Start[0] need not be 0.
	Start []int
	Index []int32
}

// Sparse reports whether only the non-zero entries are stored.
func (m *Matrix) Sparse() bool { return m.Start != nil }

// Slice returns rows from up to to, sharing their storage.
func (m *Matrix) Slice(from, to int) *Matrix {
	if m.Sparse() {
		return &Matrix{Rows: to - from, Cols: m.Cols, Values: m.Values, Start: m.Start[from : to+1], Index: m.Index}
	}
	return &Matrix{Rows: to - from, Cols: m.Cols, Values: m.Values[from*m.Cols : to*m.Cols]}
}
