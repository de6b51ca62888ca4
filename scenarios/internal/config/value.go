package config

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tausim/tausim/internal/input"
	"github.com/tausim/tausim/scenarios/internal/yamltree"
)

// checker keeps the first fault found. After it, readers return harmless values,
// so that code which reads a section need not test each step.
type checker struct {
	err     error
	missing bool // the fault is a required key that is absent
}

// value is a place in the tree, which may be empty.
type value struct {
	*checker
	node *yamltree.Node // nil if absent or null
	path string
	at   Pos // of the value, or of the nearest thing above it that exists
}

func (v value) given() bool                { return v.node != nil }
func (v value) is(kind yamltree.Kind) bool { return v.node != nil && v.node.Kind == kind }

func (v value) fail(format string, args ...any) {
	if v.err != nil {
		return
	}
	message := fmt.Sprintf(format, args...)
	if v.path != "" {
		message = v.path + ": " + message
	}
	v.err = v.at.Errorf("%s", message)
}

func (v value) describe() string {
	if v.node == nil {
		return "nothing"
	}
	return v.node.Describe()
}

func (v value) child(step string, node *yamltree.Node, at Pos) value {
	if node != nil && node.Kind == yamltree.Null {
		node = nil
	}
	return value{v.checker, node, strings.TrimPrefix(v.path+"."+input.Printable(step), "."), at}
}

// field returns an entry's value. A list or map is blamed at its key, where it starts.
func (v value) field(step string, f yamltree.Field) value {
	if f.Value.Kind == yamltree.Scalar || f.Value.Pos.Origin != f.Pos.Origin {
		return v.child(step, f.Value, f.Value.Pos)
	}
	return v.child(step, f.Value, f.Pos)
}

// get returns the value of a key.
func (v value) get(key string) value {
	for _, f := range v.fields() {
		if yamltree.Same(f.Key, key) {
			return v.field(key, f)
		}
	}
	return v.child(key, nil, v.at)
}

func (v value) fields() []yamltree.Field {
	if v.node == nil {
		return nil
	}
	return v.node.Fields
}

// need returns the value of a required key.
func (v value) need(key, example string) value {
	found := v.get(key)
	if !found.given() && v.err == nil {
		v.fail("%s is missing; add it, as in %s: %s", key, key, example)
		v.missing = true
	}
	return found
}

// keys checks that v, if given, is a map with no keys but these, each at most once.
func (v value) keys(known ...string) value {
	if v.given() && !v.is(yamltree.Map) {
		v.fail("expected a map with keys such as %s, found %s", list(known[:min(3, len(known))], "and"), v.describe())
	}
	for i, f := range v.fields() {
		if v.err != nil {
			break
		}
		if find(known, f.Key) < 0 {
			v.at = f.Pos
			v.fail("unknown key %s; %s", yamltree.Quote(f.Key), advise(v.path, f.Key, known))
		}
		for _, earlier := range v.fields()[:i] {
			if v.err == nil && yamltree.Same(earlier.Key, f.Key) {
				v.err = yamltree.Repeated(f.Key, earlier.Pos, f.Pos)
			}
		}
	}
	return v
}

// refuse fails if one of the keys is given, saying that it does not apply to what.
func (v value) refuse(what string, keys ...string) {
	for _, key := range keys {
		if found := v.get(key); found.given() {
			found.fail("does not apply to %s; remove it", what)
		}
	}
}

// atMostOne fails if two of the keys are given.
func (v value) atMostOne(keys ...string) {
	given := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !v.get(key).given() })
	if len(given) > 1 {
		v.get(given[1]).fail("cannot be given together with %s; keep one", given[0])
	}
}

// items returns the items of a list that is not empty. Any other value counts as a list of one.
func (v value) items() []value {
	if !v.given() {
		return nil
	}
	if !v.is(yamltree.List) {
		return []value{v}
	}
	if len(v.node.Items) == 0 {
		v.fail("the list is empty")
	}
	items := make([]value, len(v.node.Items))
	for i, item := range v.node.Items {
		items[i] = v.child(strconv.Itoa(i), item, item.Pos)
		if !items[i].given() {
			items[i].fail("the item is empty")
		}
	}
	return items
}

// entries is items for a list that may be empty.
func (v value) entries() []value {
	if v.is(yamltree.List) && len(v.node.Items) == 0 {
		return nil
	}
	return v.items()
}

func (v value) text() string {
	if !v.given() {
		return ""
	}
	if !v.is(yamltree.Scalar) {
		v.fail("expected a single value, found %s", v.describe())
	}
	return v.node.Text
}

func (v value) name() Name {
	text := strings.TrimSpace(v.text())
	if v.given() && text == "" {
		v.fail("the name is empty")
	}
	return Name{text, v.at}
}

func (v value) names() (names []Name) {
	for _, item := range v.items() {
		names = append(names, item.name())
	}
	return names
}

// file returns a path as the working directory sees it.
func (v value) file() string {
	if v.name().Text == "" {
		return ""
	}
	return resolve(v.node)
}

func resolve(path *yamltree.Node) string {
	if rest, ok := strings.CutPrefix(path.Text, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if filepath.IsAbs(path.Text) {
		return path.Text
	}
	return filepath.Join(path.Pos.Dir, path.Text)
}

func (v value) flag(absent bool) bool {
	if !v.given() {
		return absent
	}
	flag, err := v.node.Flag()
	if err != nil {
		v.fail("%v", err)
	}
	return flag
}

// word returns the one of words that v spells, or "" if v is absent.
func (v value) word(words ...string) string {
	text := v.text()
	if i := find(words, text); i >= 0 {
		return words[i]
	}
	if v.given() {
		v.fail("%s is not known; %s", v.describe(), suggest(text, words))
	}
	return ""
}

// limits is the range of a number.
type limits struct {
	low, high         float64
	openLow, openHigh bool
}

// largest keeps squares and long sums of a scenario's numbers finite.
const largest = 1e100

var (
	positive    = limits{0, largest, true, false}
	nonNegative = limits{0, largest, false, false}
	fraction    = limits{0, 1, false, false}
	belowOne    = limits{0, 1, false, true}
	insideUnit  = limits{0, 1, true, true}
	multiplier  = limits{1, largest, false, false}
)

func (v value) within(x float64, l limits) float64 {
	switch {
	case l.openLow && x <= l.low:
		v.fail("must be above %v, and is %s", l.low, v.node.Text)
	case x < l.low:
		v.fail("must be at least %v, and is %s", l.low, v.node.Text)
	case l.openHigh && x >= l.high:
		v.fail("must be below %v, and is %s", l.high, v.node.Text)
	case x > l.high:
		v.fail("must be at most %v, and is %s", l.high, v.node.Text)
	}
	return x
}

func (v value) number(absent float64, l limits) float64 {
	if !v.given() {
		return absent
	}
	x, err := v.node.Number()
	if err != nil {
		v.fail("%v", err)
		return absent
	}
	return v.within(x, l)
}

// share reads a number that may be written as a percentage.
func (v value) share(absent float64, l limits) float64 {
	if text, ok := strings.CutSuffix(v.text(), "%"); ok {
		x, err := (&yamltree.Node{Kind: yamltree.Scalar, Text: text}).Number()
		if err == nil {
			return v.within(x/100, l)
		}
	}
	return v.number(absent, l)
}

// mostWhole is the largest whole number that a scenario may give.
const mostWhole = 1e15

// whole reads a whole number, which may be written as 1e6.
func (v value) whole(absent, low, high int64) int64 {
	if !v.given() {
		return absent
	}
	switch x := v.number(float64(low), limits{low: -math.MaxFloat64, high: math.MaxFloat64}); {
	case x != math.Trunc(x):
		v.fail("expected a whole number, found %s", v.describe())
	case x < float64(low):
		v.fail("must be at least %d, and is %s", low, v.node.Text)
	case x > float64(high):
		v.fail("must be at most %d, and is %s", high, v.node.Text)
	default:
		return int64(x)
	}
	return low
}

// count reads a whole number from 1 to most.
func (v value) count(absent, most int) int { return int(v.whole(int64(absent), 1, int64(most))) }

func (v value) seed(absent uint64) uint64 {
	if seed, err := strconv.ParseUint(v.text(), 10, 64); err == nil {
		return seed
	}
	if !v.given() {
		return absent
	}
	return uint64(v.whole(0, 0, mostWhole))
}

func find(words []string, word string) int {
	word = yamltree.Fold(word)
	return slices.IndexFunc(words, func(w string) bool { return yamltree.Fold(w) == word })
}

// suggest names the word that text is nearest to, or else all of them.
func suggest(text string, words []string) string {
	if near := input.Nearest(text, words); near != "" {
		return "did you mean " + near + "?"
	}
	return "choose from " + list(words, "or")
}

func list(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}
