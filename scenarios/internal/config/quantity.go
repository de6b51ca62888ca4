package config

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tausim/tausim/costmodel"
	"github.com/tausim/tausim/internal/units"
	"github.com/tausim/tausim/scenarios/internal/yamltree"
)

// LinkValue is a property of links, in seconds, bits per second or the like.
// At most one of its forms is set.
type LinkValue struct {
	At              Pos
	All             *costmodel.Distribution
	Levels          []costmodel.Distribution // of a tree, from the root
	Within, Between *costmodel.Distribution  // regions; either may be nil
}

// Given reports whether the scenario sets the property.
func (v LinkValue) Given() bool { return v.All != nil || v.Levels != nil || v.ByRegion() }

// ByRegion reports whether the property depends on regions.
func (v LinkValue) ByRegion() bool { return v.Within != nil || v.Between != nil }

// NodeValue is a property of agents or nodes.
type NodeValue struct {
	At    Pos
	All   *costmodel.Distribution // for those that Named leaves out
	Each  []float64               // one each, in order
	Named []NamedValue
}

// NamedValue is the value of one node.
type NamedValue struct {
	Node  Name
	Value float64
}

// Given reports whether the scenario sets the property.
func (v NodeValue) Given() bool { return v.All != nil || v.Each != nil || v.Named != nil }

// A unit reads one quantity. It returns 0 for a value that is absent.
type unit func(value) float64

func amount(v value) float64 { return v.number(0, nonNegative) }
func chance(v value) float64 { return v.share(0, belowOne) }

func duration(v value) float64 {
	return measure(v, nonNegative, func(text string) (float64, error) {
		t, err := units.ParseTime(text, units.Second)
		return float64(t), err
	})
}

func positiveDuration(v value) float64 {
	if !v.given() {
		return 0
	}
	return v.within(duration(v), positive)
}

func bandwidth(v value) float64 {
	if v.node.Is("unlimited") {
		return 0
	}
	return measure(v, positive, func(text string) (float64, error) {
		b, err := units.ParseBandwidth(text, units.BitPerSec)
		return float64(b), err
	})
}

var flopsPerSecond = regexp.MustCompile(`(?i)^([-+.\d]+(?:e[-+]?\d+)?)\s*([kmgtpe]?)flops?(?:/s)?$`)

func speed(v value) float64 {
	parts := flopsPerSecond.FindStringSubmatch(strings.TrimSpace(v.text()))
	if parts == nil {
		return v.number(0, positive)
	}
	x, err := strconv.ParseFloat(parts[1], 64)
	if err != nil {
		v.fail("expected a speed such as 10 Gflop/s, found %s", v.describe())
	}
	if parts[2] != "" {
		x *= math.Pow10(3 + 3*strings.Index("kmgtpe", strings.ToLower(parts[2])))
	}
	return v.within(x, positive)
}

// measure reads a bare number, or else a number with a unit through parse.
func measure(v value, l limits, parse func(string) (float64, error)) float64 {
	text := v.text()
	if !v.is(yamltree.Scalar) {
		return 0
	}
	if _, err := v.node.Number(); err == nil || strings.Contains(text, ",") {
		return v.number(0, l)
	}
	x, err := parse(text)
	if err != nil {
		v.fail("%v", err)
	}
	return v.within(x, l)
}

// distribution reads a value or a law. It returns nil if v is absent.
func (v value) distribution(read unit) *costmodel.Distribution {
	if !v.given() {
		return nil
	}
	if !v.is(yamltree.Map) {
		return &costmodel.Distribution{A: read(v)}
	}
	v.keys(lawKeys...).atMostOne(lawKeys...)
	parameter := func(p value) float64 {
		if p.node.Is("unlimited") {
			p.fail("a distribution needs finite values")
		}
		return read(p)
	}
	d := new(costmodel.Distribution)
	switch {
	case v.get("uniform").given():
		low, high := v.get("uniform").pair("min", "max")
		*d = costmodel.Distribution{Law: costmodel.Uniform, A: parameter(low), B: parameter(high)}
		if d.A > d.B {
			v.get("uniform").fail("the lower end must come first")
		}
	case v.get("exponential").given():
		*d = costmodel.Distribution{Law: costmodel.Exponential, A: parameter(v.get("exponential"))}
	case v.get("lognormal").given():
		median, sigma := v.get("lognormal").pair("median", "sigma")
		*d = costmodel.Distribution{Law: costmodel.LogNormal, A: parameter(median), B: sigma.number(0, limits{high: 10})}
	case v.get("normal").given():
		mean, sd := v.get("normal").pair("mean", "sd")
		*d = costmodel.Distribution{Law: costmodel.Normal, A: parameter(mean), B: parameter(sd)}
	default:
		v.fail("name a distribution: %s", list(lawKeys, "or"))
	}
	return d
}

// pair reads two values, as a list or as a map with these keys.
func (v value) pair(first, second string) (a, b value) {
	if v.is(yamltree.Map) {
		v.keys(first, second)
		return v.need(first, "1"), v.need(second, "2")
	}
	if items := v.items(); len(items) == 2 {
		return items[0], items[1]
	}
	v.fail("expected two values, [%s, %s]", first, second)
	return v.get(first), v.get(second)
}

// A law reads what a property is on one class of links. It returns nil for an absent value.
type law func(value) *costmodel.Distribution

func drawn(read unit) law {
	return func(v value) *costmodel.Distribution { return v.distribution(read) }
}

// jitter takes a single duration for the upper end of a uniform law.
func jitter(v value) *costmodel.Distribution {
	d := v.distribution(duration)
	if d != nil && d.Law == costmodel.Fixed && d.A > 0 {
		return &costmodel.Distribution{Law: costmodel.Uniform, B: d.A}
	}
	return d
}

func lossChance(v value) *costmodel.Distribution {
	d := v.distribution(chance)
	if d != nil && d.Law != costmodel.Fixed && d.Law != costmodel.Uniform {
		v.fail("a chance must stay below 1, so its distribution can only be uniform")
	}
	return d
}

func (v value) linkValue(read law) LinkValue {
	lv := LinkValue{At: v.at}
	switch {
	case v.is(yamltree.List):
		for _, item := range v.items() {
			if d := read(item); d != nil {
				lv.Levels = append(lv.Levels, *d)
			}
		}
	case v.get("within").given() || v.get("between").given():
		v.keys("within", "between")
		lv.Within, lv.Between = read(v.get("within")), read(v.get("between"))
	default:
		lv.All = read(v)
	}
	return lv
}

func (v value) nodeValue(read unit) NodeValue {
	nv := NodeValue{At: v.at}
	switch {
	case v.is(yamltree.List):
		for _, item := range v.items() {
			nv.Each = append(nv.Each, read(item))
		}
	case v.byName():
		for _, f := range v.fields() {
			if entry := v.field(f.Key, f); yamltree.Same(f.Key, "default") {
				nv.All = entry.distribution(read)
			} else if entry.given() {
				nv.Named = append(nv.Named, NamedValue{Name{f.Key, f.Pos}, read(entry)})
			}
		}
	default:
		nv.All = v.distribution(read)
	}
	return nv
}

// byName tells a map from nodes to values from a distribution, misspelt or not.
func (v value) byName() bool {
	for _, f := range v.fields() {
		if find(lawKeys, f.Key) >= 0 || f.Value.Kind == yamltree.List {
			return false
		}
	}
	return len(v.fields()) > 0
}
