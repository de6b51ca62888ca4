package costmodel

import (
	"math"

	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/topology"
)

// never is the time of something that does not happen.
var never = events.Seconds(math.Inf(1))

// timetable lists the disruptions of one link or node. They may overlap: slow-downs multiply.
type timetable []*Disruption

// resumes returns the first moment from t on that lies in no outage.
func (tt timetable) resumes(t events.Seconds) events.Seconds {
	for moved := true; moved; {
		moved = false
		for _, d := range tt {
			if d.Outage && d.From <= t && t < d.Until {
				t, moved = d.Until, true
			}
		}
	}
	return t
}

// slowness returns the factor in force at t, and the next moment at which anything changes.
func (tt timetable) slowness(t events.Seconds) (factor, until events.Seconds) {
	factor, until = 1, never
	for _, d := range tt {
		if t < d.From {
			until = min(until, d.From)
		} else if t < d.Until {
			until = min(until, d.Until)
			if !d.Outage {
				factor *= events.Seconds(d.Factor)
			}
		}
	}
	return factor, until
}

// finish returns when work that takes that long undisturbed ends, and how long it was paused.
func (tt timetable) finish(t, work events.Seconds) (end, paused events.Seconds) {
	for {
		resumed := tt.resumes(t)
		if resumed == never {
			return never, never
		}
		paused += resumed - t
		factor, until := tt.slowness(resumed)
		if end := resumed + work*factor; end <= until {
			return end, paused
		}
		work = max(0, work-(until-resumed)/factor)
		t = until
	}
}

// timetables sorts a model's disruptions by the arcs and nodes that they touch.
func timetables(g *topology.Graph, all []Disruption) (arcs map[topology.ArcID]timetable, nodes map[topology.NodeID]timetable) {
	if len(all) == 0 {
		return nil, nil
	}
	arcs, nodes = map[topology.ArcID]timetable{}, map[topology.NodeID]timetable{}
	for i := range all {
		d := &all[i]
		for _, a := range d.Arcs {
			arcs[a] = append(arcs[a], d)
		}
		for _, v := range d.Nodes {
			nodes[v] = append(nodes[v], d)
		}
	}
	for a := range topology.ArcID(g.Arcs()) {
		for _, v := range [...]topology.NodeID{g.Tail(a), g.Head(a)} {
			for _, d := range nodes[v] {
				if d.Outage {
					arcs[a] = append(arcs[a], d)
				}
			}
		}
	}
	return arcs, nodes
}
