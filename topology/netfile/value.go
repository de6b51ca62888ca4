package netfile

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/internal/input"
	"github.com/tausim/tausim/internal/units"
	"github.com/tausim/tausim/topology"
)

// values holds a record's best attribute in each role, in seconds, kilometres and bit/s.
type values struct {
	number    [roles]float64
	attribute [roles]int32 // 0 if there is none
}

// tally is what is known of an attribute's values. A fault waits here until the attribute is
// known to be used, since one that is not may hold anything.
type tally struct {
	filled  int
	bare    int     // numbers with no unit
	largest float64 // of those
	fault   spot
	cause   error

	point, comma, grouped spot // a number such as 1.5, 1,5 and 1,500
}

// spot is the first value of some kind in a file.
type spot struct {
	line int
	text string
}

func (s *spot) mark(line int, text string) {
	if s.text == "" {
		*s = spot{line, strings.Clone(text)}
	}
}

// set takes one attribute of a link, by its key.
func (d *draft) set(v *values, key, text string, line int) {
	d.store(v, d.attributes.lookup(key), text, line)
}

// store takes a value of an attribute, which may be nil.
func (d *draft) store(v *values, a *attribute, text string, line int) {
	if text = strings.TrimSpace(text); a == nil || isBlank(text) {
		return
	}
	a.filled++
	x, err := a.parse(text, line)
	if err != nil {
		if a.cause == nil {
			a.fault.mark(line, text)
			a.cause = err
		}
		return
	}
	// Ties go by name, so that the order of a link's attributes does not matter.
	if old := d.attributes.all[v.attribute[a.role]]; old == nil || a.rank < old.rank || a.rank == old.rank && a.name <= old.name {
		v.number[a.role], v.attribute[a.role] = x, a.index
	}
}

var groupedDigits = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}(?:\D|$)`)

func (a *attribute) parse(text string, line int) (x float64, err error) {
	switch point := strings.Contains(text, "."); {
	case point:
		a.point.mark(line, text)
	case strings.Count(text, ",") == 1:
		if groupedDigits.MatchString(text) {
			a.grouped.mark(line, text)
		} else {
			a.comma.mark(line, text)
		}
		text = strings.Replace(text, ",", ".", 1)
	}
	switch a.role {
	case latencyRole:
		var t events.Seconds
		t, err = units.ParseTime(text, events.Seconds(a.unit))
		x = float64(t)
	case lengthRole:
		var km topology.Kilometres
		km, err = units.ParseDistance(text, topology.Kilometres(a.unit))
		x = float64(km)
	case bandwidthRole:
		var b topology.BitsPerSecond
		b, err = units.ParseBandwidth(text, topology.BitsPerSecond(a.unit))
		x = float64(b)
	case weightRole:
		if x, _ = input.ParseNumber([]byte(text), false); x <= 0 {
			err = fmt.Errorf("%s is not a positive number", quote(text))
		}
	}
	if err == nil && x > 1e100 { // so that sums stay finite
		err = fmt.Errorf("%s is too large", quote(text))
	}
	if err == nil && !units.HasUnit(text) {
		a.bare++
		a.largest = max(a.largest, x)
	}
	return x, err
}

// check returns the line and cause of the first fault in an attribute's values.
func (a *attribute) check() (int, error) {
	comma := a.comma
	if comma.text == "" {
		comma = a.grouped
	}
	switch {
	case a.cause != nil:
		return a.fault.line, a.cause
	case comma.text != "" && a.point.text != "":
		return comma.line, fmt.Errorf("%s has a comma but %s on line %d has a point: use one decimal mark and no thousands separator",
			quote(comma.text), quote(a.point.text), a.point.line)
	case a.grouped.text != "" && a.comma.text == "":
		return comma.line, fmt.Errorf("the comma in %s could mark decimals or thousands: write a point, or leave it out", quote(comma.text))
	}
	return 0, nil
}

// isBlank reports whether text stands for a value that is not known.
func isBlank(text string) bool {
	if text == "" {
		return true
	}
	if '0' <= text[0] && text[0] <= '9' || len(text) > 12 {
		return false
	}
	switch strings.ToLower(text) {
	case "na", "n/a", "n.a.", "nan", "null", "none", "nil", "-", "--", "–", "—", "?", "*", "inf", "+inf", "infinity", "timeout":
		return true
	}
	return input.IsSheetError([]byte(text))
}

// isQuantity reports whether text is a number, perhaps with a unit of time, length or bandwidth.
func isQuantity(text string) bool {
	text = strings.TrimLeft(strings.Replace(text, ",", ".", 1), "-−")
	if text == "" || !strings.Contains("0123456789.+", text[:1]) {
		return false
	}
	if _, err := units.ParseTime(text, 1); err == nil {
		return true
	}
	_, notLength := units.ParseDistance(text, 1)
	_, notBandwidth := units.ParseBandwidth(text, 1)
	return notLength == nil || notBandwidth == nil
}

// overlay replaces defaults by the values that are given.
func (v *values) overlay(given values) {
	for r, a := range given.attribute {
		if a != 0 {
			v.number[r], v.attribute[r] = given.number[r], a
		}
	}
}
