package problem

import (
	"math"
	"slices"
	"strconv"

	"github.com/tausim/tausim/internal/parallel"
)

// ulp is the spacing of float64 just above 1.
const ulp = 0x1p-52

// roundUp returns the least number of three significant digits that is not below the positive v.
func roundUp(v float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(v))-2)
	// Going through decimal digits gives the float that prints shortest.
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(math.Ceil(v/unit)*unit, 'e', 2, 64), 64)
	return max(rounded, v)
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}

// forAgents calls do for every agent, on all cores, in runs long enough to be worth handing out.
func forAgents(agents int, do func(i int)) {
	run := 1 + agents/256
	parallel.For((agents+run-1)/run, func(k int) {
		for i := k * run; i < min((k+1)*run, agents); i++ {
			do(i)
		}
	})
}
