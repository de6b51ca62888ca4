package vec

// LogisticLoss sets dst to ln(1 + exp(−y·u)), entry by entry, to within a few units in the
// last place. A result below 10⁻³⁰⁷ may be given as 0.
func LogisticLoss(dst, u, y []float64) {
	fours := wholeFours(dst, u, y)
	logisticLoss(dst[:fours], u, y)
	if fours < len(dst) {
		restU, restY := padded(u[fours:]), padded(y[fours:])
		logisticLoss(restU[:], restU[:], restY[:])
		copy(dst[fours:], restU[:])
	}
}

// LogisticSlope sets dst to −y/(1 + exp(y·u)), the derivative of [LogisticLoss] in u, as accurately.
func LogisticSlope(dst, u, y []float64) {
	fours := wholeFours(dst, u, y)
	logisticSlope(dst[:fours], u, y)
	if fours < len(dst) {
		restU, restY := padded(u[fours:]), padded(y[fours:])
		logisticSlope(restU[:], restU[:], restY[:])
		copy(dst[fours:], restU[:])
	}
}

// wholeFours returns the common length, rounded down to a multiple of 4.
func wholeFours(dst, u, y []float64) int {
	if len(u) != len(dst) || len(y) != len(dst) {
		panic(mismatch)
	}
	return len(dst) &^ 3
}

func padded(rest []float64) (four [4]float64) {
	copy(four[:], rest)
	return four
}
