package scenarios

import (
	"math"

	"github.com/tausim/tausim/sim"
)

// gauge estimates how much of a run is done: the most that it has used of any limit,
// or how far its error has fallen towards ε on a logarithmic scale.
type gauge struct {
	stop       sim.Stop
	firstError float64
	done       float64
}

func (g *gauge) share(p sim.Point) float64 {
	part := func(spent, limit float64) {
		if limit > 0 && spent/limit > g.done {
			g.done = min(spent/limit, 0.99)
		}
	}
	part(float64(p.Iteration), float64(g.stop.Iterations))
	part(float64(p.Iteration), float64(g.stop.Horizon))
	part(float64(p.Time), float64(g.stop.Time))
	part(float64(p.Rounds), float64(g.stop.Rounds))
	part(float64(p.Cost), float64(g.stop.Cost))
	if g.firstError == 0 {
		g.firstError = p.Error
	}
	if g.stop.Epsilon > 0 {
		part(math.Log(g.firstError/p.Error), math.Log(g.firstError/g.stop.Epsilon))
	} else if g.stop.Iterations == 0 {
		part(float64(p.Iteration), sim.DefaultIterations)
	}
	return g.done
}
