package rates

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

const (
	everyPeriod = 1024 // all periods up to this are tried
	richPeriods = 48   // and so many longer ones, those with the most divisors
)

// ladder holds the blocks in order of √(c/ρ), so that those of one rate are consecutive.
type ladder struct {
	order        []int
	ratio        []float64 // √(c/ρ)
	cost, weight []float64 // cost[i] sums the blocks before i; weight[i] those from i on
}

func ratio(b Block) float64 {
	if b.Cost == 0 {
		return 0
	}
	return math.Sqrt(b.Cost / b.Weight)
}

func newLadder(blocks []Block) *ladder {
	n := len(blocks)
	l := &ladder{make([]int, n), make([]float64, n), make([]float64, n+1), make([]float64, n+1)}
	for s := range l.order {
		l.order[s] = s
	}
	slices.SortStableFunc(l.order, func(a, b int) int { return cmp.Compare(ratio(blocks[a]), ratio(blocks[b])) })
	for i, s := range l.order {
		l.ratio[i], l.cost[i+1] = ratio(blocks[s]), l.cost[i]+blocks[s].Cost
		l.weight[n-1-i] = l.weight[n-i] + blocks[l.order[n-1-i]].Weight
	}
	return l
}

// deal gives each block its best rate at scale τ: the allowed one nearest to τ·√(c/ρ) in logarithm.
// limits[j] is where allowed[j+1] takes over.
func (l *ladder) deal(allowed []int, limits []float64, tau float64, give func(from, to, rate int)) {
	for from := 0; from < len(l.order); {
		j, to := sort.SearchFloat64s(limits, tau*l.ratio[from]), len(l.order)
		if j < len(limits) {
			rest := l.ratio[from:]
			to = from + sort.Search(len(rest), func(i int) bool { return tau*rest[i] > limits[j] })
		}
		give(from, to, allowed[j])
		from = to
	}
}

// searchPeriods tries, for each period, every scale with the period's divisors as rates.
func (p Problem) searchPeriods(field *shortlist) {
	l, scales := newLadder(p.Blocks), p.scales()
	for _, period := range periods(p.Horizon) {
		allowed := divisors(period)
		limits := make([]float64, len(allowed)-1)
		for j := range limits {
			limits[j] = math.Sqrt(float64(allowed[j]) * float64(allowed[j+1]))
		}
		for _, tau := range scales {
			meanRate, perIteration := 0.0, p.Local
			l.deal(allowed, limits, tau, func(from, to, rate int) {
				meanRate += (l.weight[from] - l.weight[to]) * float64(rate)
				perIteration += (l.cost[to] - l.cost[from]) / float64(rate)
			})
			field.offer(meanRate, perIteration, func() []int {
				rates := make([]int, len(l.order))
				l.deal(allowed, limits, tau, func(from, to, rate int) {
					for _, s := range l.order[from:to] {
						rates[s] = rate
					}
				})
				return rates
			})
		}
	}
}

// periods returns the periods worth trying. One below half a limit divides another above it.
func periods(horizon int) (list []int) {
	short := min(horizon, everyPeriod)
	for period := short/2 + 1; period <= short; period++ {
		list = append(list, period)
	}
	if horizon == short {
		return list
	}
	type rich struct{ period, divisors int }
	var long []rich
	for _, period := range roundNumbers(horizon, 0) {
		if period > max(short, horizon/2) {
			long = append(long, rich{period, len(divisors(period))})
		}
	}
	slices.SortStableFunc(long, func(a, b rich) int { return b.divisors - a.divisors })
	for _, r := range long[:min(len(long), richPeriods)] {
		list = append(list, r.period)
	}
	return append(list, horizon)
}
