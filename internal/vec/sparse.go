package vec

const outside = "vec: sparse row or column out of range"

// SparseDots is [Dots] for a table whose row i has the entries values[start[i]:start[i+1]]
// in the columns index[start[i]:start[i+1]].
func SparseDots(dst []float64, start []int, index []int32, values []float64, rows []int32, x []float64) {
	if len(index) != len(values) || rows != nil && len(rows) != len(dst) {
		panic(mismatch)
	}
	if !sparseDots(dst, start, index, values, rows, x) {
		panic(outside)
	}
}

// AddSparseRows is [AddRows] for a table that is stored as for [SparseDots].
func AddSparseRows(dst []float64, start []int, index []int32, values []float64, rows []int32, weights []float64) {
	if len(index) != len(values) || rows != nil && len(rows) != len(weights) {
		panic(mismatch)
	}
	if !addSparseRows(dst, start, index, values, rows, weights) {
		panic(outside)
	}
}
