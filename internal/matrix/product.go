package matrix

import "github.com/tausim/tausim/internal/vec"

// Nonzeros returns the number of entries that are stored.
func (m *Matrix) Nonzeros() int {
	if m.Sparse() {
		return m.Start[m.Rows] - m.Start[0]
	}
	return m.Rows * m.Cols
}

// RowDot returns row i times x.
func (m *Matrix) RowDot(i int, x []float64) (sum float64) {
	if !m.Sparse() {
		return vec.Dot(m.Values[i*m.Cols:(i+1)*m.Cols], x)
	}
	for k := m.Start[i]; k < m.Start[i+1]; k++ {
		sum += m.Values[k] * x[m.Index[k]]
	}
	return sum
}

// RowAxpy adds a times row i to dst.
func (m *Matrix) RowAxpy(dst []float64, a float64, i int) {
	if !m.Sparse() {
		vec.Axpy(dst, a, m.Values[i*m.Cols:(i+1)*m.Cols])
		return
	}
	for k := m.Start[i]; k < m.Start[i+1]; k++ {
		dst[m.Index[k]] += a * m.Values[k]
	}
}

// Apply sets dst to X·v.
func (m *Matrix) Apply(dst, v []float64) {
	for i := range m.Rows {
		dst[i] = m.RowDot(i, v)
	}
}

// ApplyT sets dst to Xᵀu.
func (m *Matrix) ApplyT(dst, u []float64) {
	clear(dst)
	for i := range m.Rows {
		m.RowAxpy(dst, u[i], i)
	}
}

// entries calls do for each stored entry of row i.
func (m *Matrix) entries(i int, do func(j int, v float64)) {
	if !m.Sparse() {
		for j, v := range m.Values[i*m.Cols : (i+1)*m.Cols] {
			do(j, v)
		}
		return
	}
	for k := m.Start[i]; k < m.Start[i+1]; k++ {
		do(int(m.Index[k]), m.Values[k])
	}
}

// Gram returns Xᵀ·diag(weights)·X by rows; nil weights are all 1.
func (m *Matrix) Gram(weights []float64) []float64 {
	g := make([]float64, m.Cols*m.Cols)
	for i := range m.Rows {
		w := 1.0
		if weights != nil {
			w = weights[i]
		}
		m.entries(i, func(j int, v float64) { m.RowAxpy(g[j*m.Cols:(j+1)*m.Cols], w*v, i) })
	}
	return g
}

// Transpose returns Xᵀ, stored as X is.
func (m *Matrix) Transpose() *Matrix {
	t := &Matrix{Rows: m.Cols, Cols: m.Rows, Values: make([]float64, m.Nonzeros())}
	next := make([]int, m.Cols+1)
	for i := range m.Rows {
		m.entries(i, func(j int, _ float64) { next[j+1]++ })
	}
	for j := range m.Cols {
		next[j+1] += next[j]
	}
	if m.Sparse() {
		t.Start, t.Index = append([]int(nil), next...), make([]int32, len(t.Values))
	}
	for i := range m.Rows {
		m.entries(i, func(j int, v float64) {
			if t.Values[next[j]] = v; t.Sparse() {
				t.Index[next[j]] = int32(i)
			}
			next[j]++
		})
	}
	return t
}

// RowNorms returns the Euclidean norm of every row.
func (m *Matrix) RowNorms() []float64 {
	norms := make([]float64, m.Rows)
	for i := range norms {
		if m.Sparse() {
			norms[i] = vec.Norm(m.Values[m.Start[i]:m.Start[i+1]])
		} else {
			norms[i] = vec.Norm(m.Values[i*m.Cols : (i+1)*m.Cols])
		}
	}
	return norms
}
