package scenarios

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/tausim/tausim/algos"
)

// ComplexityTable says what each algorithm needs to reach ε, and what any must, up to constants.
type ComplexityTable struct {
	Algorithms  []ComplexityRow `json:"algorithms"`
	LowerBounds []ComplexityRow `json:"lower_bounds"`
	// Symbols explains those that the formulas use, and gives their values in a scenario.
	Symbols []Symbol `json:"symbols"`
}

// ComplexityRow is about an algorithm or one of its variants, or about all methods for a class of problems.
type ComplexityRow struct {
	Name    string `json:"name"`
	Variant string `json:"variant"`
	Class   string `json:"class"`
	Source  string `json:"source"`

	StronglyConvex string `json:"strongly_convex"` // what must be: "f", "each f_i", or nothing if empty
	TakesR         bool   `json:"takes_r"`
	UsesSimilarity bool   `json:"uses_similarity"`
	NeedsPSD       bool   `json:"needs_psd"` // a positive semidefinite gossip matrix

	Rounds Expression `json:"rounds"`
	Calls  Expression `json:"oracle_calls"` // an agent's calls or solves
	// Reason says why the row does not apply to a scenario.
	Reason string `json:"reason,omitempty"`
}

// Expression is an O(·) or Ω(·) expression. Its Text is empty if none is known.
type Expression struct {
	Text  string  `json:"text"`
	LaTeX string  `json:"latex"`
	Power float64 `json:"power"` // the exponent of 1/ε
	Logs  float64 `json:"logs"`  // the exponent of ln(1/ε)
	// Value is the expression in a scenario, with constant 1. Reason says why a row that applies has none.
	Value  Maybe[float64] `json:"value"`
	Reason string         `json:"reason,omitempty"`
}

func expression(o algos.Order) Expression {
	return Expression{Text: o.Text, LaTeX: o.LaTeX, Power: o.Power, Logs: o.Logs}
}

// variants returns an algorithm's rows: one that is empty if it declares none.
func variants(a *algos.Algorithm) []algos.Complexity {
	if len(a.Complexity) == 0 {
		return []algos.Complexity{{}}
	}
	return a.Complexity
}

func algorithmRow(a *algos.Algorithm, c algos.Complexity) ComplexityRow {
	row := ComplexityRow{
		Name: a.Name, Variant: c.Variant, Class: c.Class, Source: a.Citation,
		TakesR: a.Assumes.TakesL1, UsesSimilarity: a.Assumes.UsesSimilarity, NeedsPSD: a.Assumes.NeedsPSD,
		Rounds: expression(c.Rounds), Calls: expression(c.Calls),
	}
	// A rate may need more than the method needs to run, and may be the one variant that ignores similarity.
	switch convexity := a.Assumes.Convexity; {
	case convexity == algos.EachStronglyConvex || strings.Contains(c.Class, ofEach+" strongly convex"):
		row.StronglyConvex = ofEach
	case convexity == algos.StronglyConvex || strings.Contains(c.Class, "strongly convex"):
		row.StronglyConvex = ofTheMean
	}
	similar := func(c algos.Complexity) bool { return strings.Contains(c.Class, "similar") }
	if slices.ContainsFunc(a.Complexity, similar) {
		row.UsesSimilarity = similar(c)
	}
	if row.Class == "" {
		if row.Class = "convex"; a.Assumes.Smooth {
			row.Class = "smooth"
		}
	}
	return row
}

// Complexities returns the table of these algorithms, without values.
func Complexities(algorithms []algos.Algorithm) *ComplexityTable {
	t := &ComplexityTable{Algorithms: []ComplexityRow{}}
	for i := range algorithms {
		for _, c := range variants(&algorithms[i]) {
			t.Algorithms = append(t.Algorithms, algorithmRow(&algorithms[i], c))
		}
	}
	for _, lower := range lowerRows() {
		t.LowerBounds = append(t.LowerBounds, lower.ComplexityRow)
	}
	for _, s := range symbolsOf(t.Algorithms, t.LowerBounds) {
		t.Symbols = append(t.Symbols, s.Symbol)
	}
	return t
}

// Complexities returns the table of these algorithms with its values in this world, which must have
// an ε. An algorithm is built, not run, with the options of the scenario's entry for it if there is one.
func (w *World) Complexities(ctx context.Context, algorithms []algos.Algorithm) (*ComplexityTable, error) {
	if err := w.needEpsilon(); err != nil {
		return nil, err
	}
	t := &ComplexityTable{Algorithms: []ComplexityRow{}}
	for i := range algorithms {
		for _, c := range variants(&algorithms[i]) {
			row, err := w.valuedRow(&algorithms[i], c)
			if err = errors.Join(err, ctx.Err()); err != nil {
				return nil, err
			}
			t.Algorithms = append(t.Algorithms, row)
		}
	}
	for _, lower := range lowerRows() {
		t.LowerBounds = append(t.LowerBounds, lower.in(w))
	}
	apply := slices.DeleteFunc(slices.Concat(t.Algorithms, t.LowerBounds), func(row ComplexityRow) bool { return row.Reason != "" })
	for _, s := range symbolsOf(apply) {
		if s.value != nil {
			s.Value, _ = formula(func() (float64, error) { return s.value(w), nil }).evaluate()
		}
		t.Symbols = append(t.Symbols, s.Symbol)
	}
	return t, nil
}

func (w *World) needEpsilon() error {
	if w.Stage.Accuracy > 0 {
		return nil
	}
	return w.scenario.Stop.EpsilonAt.Errorf("a complexity is what it takes to reach ε; give stop.epsilon, as with --set stop.epsilon=0.01")
}

func (w *World) valuedRow(a *algos.Algorithm, c algos.Complexity) (ComplexityRow, error) {
	row := algorithmRow(a, c)
	setup, err := w.setupFor(a, c)
	if isUnsupported(err) {
		row.Reason = err.Error()
		return row, nil
	} else if err != nil {
		return row, err
	}
	fill := func(e *Expression, o algos.Order) {
		if o.Value != nil {
			e.Value, e.Reason = orderFormula(o, setup).evaluate()
		}
	}
	fill(&row.Rounds, c.Rounds)
	fill(&row.Calls, c.Calls)
	return row, nil
}

// setupFor builds the variant that a row describes: as the scenario lists it, or else by default.
func (w *World) setupFor(a *algos.Algorithm, c algos.Complexity) (*algos.Setup, error) {
	for i := range w.scenario.Algorithms {
		if entry := &w.scenario.Algorithms[i]; entry.Algorithm.Name == a.Name {
			p, err := w.prepare(entry, entry.Settings)
			if err != nil && !isUnsupported(err) {
				return nil, err
			}
			if err == nil && describes(c, p.Setup.Parameters()) {
				return p.Setup, nil
			}
		}
	}
	options := slices.DeleteFunc(slices.Clone(c.When), func(s algos.Setting) bool {
		return !slices.ContainsFunc(a.Options, func(o algos.Option) bool { return o.Name == s.Name })
	})
	p, err := a.Prepare(w.Stage, 0, options...)
	var bad *algos.OptionError
	switch {
	case errors.As(err, &bad):
		return nil, algos.Unsupported("%v", bad)
	case err != nil:
		return nil, err
	case !describes(c, p.Setup.Parameters()):
		return nil, algos.Unsupported("is not the form that the method takes on this problem")
	}
	return p.Setup, nil
}
