package dataset

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Numeric labels are classes if they take at most labelBins values, or at most
// maxClasses whole ones. Otherwise they are cut into labelBins quantile bins.
const (
	maxClasses = 100
	labelBins  = 10
)

// dirichlet shares out each class in proportions drawn from Dir(α, …, α).
func (d *dealer) dirichlet(rows []int32, random *rand.Rand) ([]int32, []int) {
	held, shares := make([][]int32, d.split.Agents), make([]float64, d.split.Agents)
	for _, class := range d.classesOf(rows) {
		shuffle(class, random)
		drawShares(shares, cmp.Or(d.split.Alpha, DefaultAlpha), random)
		// A random offset rounds without favouring any agent.
		position, from := random.Float64(), 0
		for agent, share := range shares {
			position += share * float64(len(class))
			to := min(int(position), len(class))
			if agent == len(shares)-1 {
				to = len(class)
			}
			held[agent], from = append(held[agent], class[from:to]...), to
		}
	}
	fillEmpty(held)
	return join(held)
}

// classesOf groups rows by label, or by quantile bin if the labels are measurements.
func (d *dealer) classesOf(rows []int32) (classes [][]int32) {
	y, from, whole := d.labelsAsRead(), 0, true
	sortByLabel(rows, y)
	for k, i := range rows {
		whole = whole && y[i] == math.Trunc(y[i])
		if k+1 == len(rows) || y[rows[k+1]] != y[i] {
			classes, from = append(classes, rows[from:k+1]), k+1
		}
	}
	if d.Classes != nil || len(classes) <= labelBins || whole && len(classes) <= maxClasses {
		return classes
	}
	classes = nil
	bounds := equalBlocks(len(rows), labelBins)
	for bin := range labelBins {
		classes = append(classes, rows[bounds[bin]:bounds[bin+1]])
	}
	return classes
}

// drawShares works in logarithms, with Gamma(α) = Gamma(α+1)·U^(1/α), since small α underflows.
func drawShares(shares []float64, alpha float64, random *rand.Rand) {
	gamma := distuv.Gamma{Alpha: alpha + 1, Beta: 1, Src: random}
	for i := range shares {
		shares[i] = math.Log(gamma.Rand()) - random.ExpFloat64()/alpha
	}
	total := floats.LogSumExp(shares)
	for i := range shares {
		shares[i] = math.Exp(shares[i] - total)
	}
}

// fillEmpty gives each empty agent one row, taken from the others in turn, largest first.
func fillEmpty(held [][]int32) {
	donors := identity(len(held))
	slices.SortStableFunc(donors, func(a, b int32) int { return len(held[b]) - len(held[a]) })
	for agent := range held {
		for len(held[agent]) == 0 {
			donor := donors[0]
			donors = donors[1:]
			if last := len(held[donor]) - 1; last > 0 {
				held[agent], held[donor] = []int32{held[donor][last]}, held[donor][:last]
				donors = append(donors, donor)
			}
		}
	}
}
