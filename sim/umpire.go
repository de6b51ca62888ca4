package sim

import (
	"math"
	"slices"
	"sort"

	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/internal/vec"
)

// outputs holds every agent's output of one iteration. They are combined only when all have
// come, and in the agents' order, so that the order of arrival cannot change a sum.
type outputs struct {
	values   []float64 // one solution after another, or a single one joined from blocks
	given    []bool    // by solution
	features int
	blocks   []int
}

func newOutputs(agents, features int, blocks []int) *outputs {
	if blocks != nil {
		return &outputs{make([]float64, features), []bool{true}, features, blocks}
	}
	return &outputs{make([]float64, agents*features), make([]bool, agents), features, nil}
}

func (o *outputs) of(i int) []float64 { return o.values[i*o.features : (i+1)*o.features] }

func (o *outputs) set(e *Env, x []float64) {
	var dst []float64
	if o.blocks != nil {
		dst = o.values[o.blocks[e.id]:o.blocks[e.id+1]]
	} else if o.given[e.id] = x != nil; x == nil {
		return
	} else {
		dst = o.of(int(e.id))
	}
	if len(x) != len(dst) {
		e.refuse("published %d numbers instead of %d", len(x), len(dst))
	}
	copy(dst, x)
}

func (o *outputs) copyFrom(other *outputs) {
	copy(o.values, other.values)
	copy(o.given, other.given)
}

// each yields the solutions that were given, with their agents.
func (o *outputs) each(yield func(int, []float64) bool) {
	for i, given := range o.given {
		if given && !yield(i, o.of(i)) {
			return
		}
	}
}

func (o *outputs) mean(dst []float64) []float64 {
	clear(dst)
	n := 0.0
	for _, x := range o.each {
		vec.Add(dst, dst, x)
		n++
	}
	if n == 0 {
		panic(misuse("no agent published an output"))
	}
	for j := range dst {
		dst[j] /= n
	}
	return dst
}

const (
	// blowUp is how many times the gap at 0 counts as divergence.
	blowUp = 1e12
	// worstFlops is what the host may always spend on the worst gap of a result.
	worstFlops costmodel.Flops = 4e9
)

// umpire turns outputs into errors.
type umpire struct {
	Judge
	metric   Metric
	epsilon  float64
	optimum  float64
	solution []float64
	start    float64 // f(0)
	mean     []float64

	worstAgent int
	nextWorst  int64 // the iteration from which the worst gap is due in the trace again
}

func newUmpire(cfg *Config) umpire {
	u := umpire{Judge: cfg.Judge, metric: cfg.Stop.Metric, epsilon: cfg.Stop.Epsilon, mean: make([]float64, cfg.Judge.Features())}
	u.optimum, u.solution = u.Optimum()
	u.start = u.Objective(u.mean)
	return u
}

func (u *umpire) judge(p *Point, out *outputs) {
	p.Objective = u.Objective(out.mean(u.mean))
	p.Gap = p.Objective - u.optimum
	switch u.metric {
	case Relative:
		p.Error = p.Gap / (u.start - u.optimum)
	case Distance:
		sum, n := 0.0, 0.0
		for _, x := range out.each {
			sum += vec.Distance2(x, u.solution)
			n++
		}
		p.Error = sum / n
	case Worst:
		p.Error = u.worstIfNeeded(p, out)
	default:
		p.Error = p.Gap
	}
}

// worstIfNeeded spares the m evaluations of the worst gap where it is plainly above ε, which it
// is if the mean's gap or that of the last worst agent is. It then returns NaN, but not for
// longer than a quarter of the run so far.
func (u *umpire) worstIfNeeded(p *Point, out *outputs) float64 {
	if p.Iteration < u.nextWorst {
		if u.epsilon == 0 || p.Gap > u.epsilon ||
			out.given[u.worstAgent] && u.Objective(out.of(u.worstAgent))-u.optimum > u.epsilon {
			return math.NaN()
		}
	}
	u.nextWorst = p.Iteration + 1 + p.Iteration/4
	return u.worst(out)
}

func (u *umpire) worst(out *outputs) float64 {
	worst := math.Inf(-1)
	var previous []float64
	for i, x := range out.each {
		if slices.Equal(x, previous) {
			continue
		}
		previous = x
		gap := u.Objective(x) - u.optimum
		if math.IsNaN(gap) {
			return math.Inf(1)
		}
		if gap > worst {
			worst, u.worstAgent = gap, i
		}
	}
	return worst
}

// finalWorst returns the worst gap of a result, if it is wanted or affordable.
func (u *umpire) finalWorst(p *Point, out *outputs) float64 {
	if u.metric == Worst {
		if math.IsNaN(p.Error) {
			p.Error = u.worst(out)
		}
		return p.Error
	}
	if dear, ok := u.Judge.(interface{ ObjectiveFlops() costmodel.Flops }); ok {
		if costmodel.Flops(len(out.given))*dear.ObjectiveFlops() > max(worstFlops, p.Flops/10) {
			return math.NaN()
		}
	}
	return u.worst(out)
}

func (u *umpire) diverged(p Point) bool {
	scale := max(u.start-u.optimum, math.Abs(u.start))
	if scale == 0 {
		scale = 1
	}
	return !(p.Gap <= blowUp*scale) || math.IsInf(p.Error, 1)
}

// settled reports whether the error has converged to a limit above ε: over the last three
// quarters of the run its changes have shrunk geometrically, to next to nothing. A slow
// descent changes by about as much in each quarter, and does not count.
func settled(trace []Point, epsilon float64) bool {
	now := trace[len(trace)-1]
	if now.Iteration < 64 {
		return false
	}
	var at [4]float64
	for q := range at {
		i := sort.Search(len(trace), func(i int) bool { return 4*trace[i].Iteration >= int64(q+1)*now.Iteration })
		for i > 0 && q < 3 && math.IsNaN(trace[i].Error) {
			i--
		}
		at[q] = trace[i].Error
	}
	first, second, third := math.Abs(at[1]-at[0]), math.Abs(at[2]-at[1]), math.Abs(at[3]-at[2])
	excess := now.Error - epsilon
	// At this pace, the excess would outlast ten default budgets.
	creep := excess * min(0.01, float64(now.Iteration)/4/(10*DefaultIterations))
	return second+third <= 1e-11*excess || third <= creep && 4*third <= second && 4*second <= first
}
