package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tausim/tausim/internal/summary"
	"github.com/tausim/tausim/internal/tabular"
	"github.com/tausim/tausim/scenarios"
)

// mostListed is the length at which a list of remarks or changes is cut.
const mostListed = 20

// Blocks returns all that "tausim sweep" prints for people. The answer comes last, where a terminal leaves it in view.
func (s *Summary) Blocks() []tabular.Block {
	blocks := []tabular.Block{tabular.Paragraph(s.Setting()), tabular.Paragraph(s.Legend())}
	for c := range s.Cells {
		blocks = append(blocks, tabular.Paragraph(s.sweep.Name(c)), s.CellTable(c))
	}
	return append(blocks, s.Remarks(), s.WinnerTable(), tabular.Paragraph(s.Answer()), s.ChangeList())
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Setting says how large the sweep is and how its runs ended.
func (s *Summary) Setting() string {
	text := fmt.Sprintf("%s × %s, %s: %s.", plural(len(s.Cells), "combination"), plural(len(s.Seeds), "seed"),
		plural(s.Counts.Runs, "run"), strings.Join(s.Counts.words(), ", "))
	if s.Title != "" {
		return strings.TrimSuffix(s.Title, ".") + ". " + text
	}
	return text
}

func (c Counts) words() (words []string) {
	names := []string{"reached", "finished", "missed", "unsupported", "failed", "missing"}
	for i, n := range []int{c.Reached, c.Finished, c.Missed, c.Unsupported, c.Failed, c.Missing} {
		if n > 0 {
			words = append(words, fmt.Sprintf("%d %s", n, names[i]))
		}
	}
	return words
}

// Legend says what the tables' figures are.
func (s *Summary) Legend() string {
	if len(s.Seeds) == 1 {
		return "With one seed there are no bands or intervals; set sweep.seeds."
	}
	_, confidence := interval(len(s.Seeds))
	text := "Each median is over the seeds. Under it, unless all seeds agree, are the 10–90% band and a distribution-free confidence interval (CI) for the median"
	if confidence < 0.95 {
		text += fmt.Sprintf(", which with %d seeds is only %s; 95%% takes six", len(s.Seeds), percent(confidence))
	}
	if s.Counts.Missed+s.Counts.Failed > 0 {
		text += `. A run that missed or failed ranks after all others, and a figure that falls on one reads "missed"`
	}
	return text + "."
}

// percent rounds down, so that it never claims too much.
func percent(p float64) string { return fmt.Sprintf("%.0f%%", math.Floor(100*p)) }

// CellTable compares the entries of one cell.
func (s *Summary) CellTable(cell int) *tabular.Table {
	c := &s.Cells[cell]
	t := &tabular.Table{Columns: append([]tabular.Column{{Name: "algorithm", Wrap: 22}, {Name: "runs", Wrap: 14}},
		tabular.Right("time", "cost", "rounds", "oracle calls", summary.MetricName(c.Metric))...)}
	for i := range c.Entries {
		e := &c.Entries[i]
		row := func(first, second string, pick func(*Estimate) Figure) {
			cells := texts(first, second)
			for _, q := range quantities() {
				cells = append(cells, figureCell(pick(e.Of(q)), q))
			}
			t.Add(cells...)
		}
		row(summary.Label(&scenarios.Run{Label: e.Label, Tuned: e.Tuned}), strings.Join(e.Counts.words(), ", "), func(x *Estimate) Figure { return x.Median })
		if e.varies() {
			level := percent(float64(e.Time.Confidence))
			row("", "  band 10%", func(x *Estimate) Figure { return x.P10 })
			row("", "  band 90%", func(x *Estimate) Figure { return x.P90 })
			row("", "  "+level+" CI from", func(x *Estimate) Figure { return x.Low })
			row("", "  "+level+" CI to", func(x *Estimate) Figure { return x.High })
		}
	}
	return t
}

func (e *EntrySummary) varies() bool {
	return slices.ContainsFunc(quantities(), func(q Quantity) bool { return e.Of(q).P10 < e.Of(q).P90 || e.Of(q).Low < e.Of(q).High })
}

func figureCell(f Figure, q Quantity) tabular.Cell {
	switch {
	case f.Missed():
		return tabular.Text("missed")
	case math.IsNaN(float64(f)):
		return tabular.Missing()
	case q == Time:
		return summary.Time(float64(f))
	case q == Error:
		return tabular.Float(float64(f))
	}
	return summary.Count(float64(f))
}

// superlative names the winner by a quantity.
func superlative(by Quantity) string {
	switch by {
	case Time:
		return "soonest"
	case Cost:
		return "cheapest"
	}
	return "lowest in error"
}

// criteria returns the quantities by which any cell is judged.
func (s *Summary) criteria() []Quantity {
	return slices.DeleteFunc([]Quantity{Time, Cost, Error}, func(by Quantity) bool {
		return !slices.ContainsFunc(s.Cells, func(c CellSummary) bool { _, judged := c.Winner(by); return judged })
	})
}

// WinnerTable names the winners of each cell.
func (s *Summary) WinnerTable() *tabular.Table {
	criteria := s.criteria()
	t := withAxes(s.Axes, nil)
	for _, by := range criteria {
		t.Columns = append(t.Columns, tabular.Column{Name: superlative(by), Wrap: 28})
		if len(s.Seeds) > 1 {
			t.Columns = append(t.Columns, tabular.Right("seeds won")...)
		}
	}
	for c := range s.Cells {
		row := texts(s.Cells[c].Values...)
		for _, by := range criteria {
			names, seeds := s.Cells[c].verdict(by, len(s.Seeds))
			if row = append(row, tabular.Text(names)); len(s.Seeds) > 1 {
				row = append(row, tabular.Text(seeds))
			}
		}
		t.Add(row...)
	}
	if width(t) > tabular.Width && len(s.Axes) > 0 {
		t.Columns = slices.Replace(t.Columns, 0, len(s.Axes), tabular.Column{})
		for c := range t.Rows {
			t.Rows[c] = slices.Replace(t.Rows[c], 0, len(s.Axes), tabular.Cell{})
		}
		t.Columns[0] = tabular.Column{Name: "combination", Wrap: max(16, tabular.Width-width(t))}
		for c := range t.Rows {
			t.Rows[c][0] = tabular.Text(s.sweep.Name(c))
		}
	}
	return t
}

// width returns about how many columns of a terminal a table takes.
func width(t *tabular.Table) (sum int) {
	for i, column := range t.Columns {
		widest := utf8.RuneCountInString(column.Name)
		for _, row := range t.Rows {
			widest = max(widest, utf8.RuneCountInString(row[i].String()))
		}
		sum += min(widest, cmp.Or(column.Wrap, widest)) + 2
	}
	return sum
}

func (c *CellSummary) verdict(by Quantity, seeds int) (names, won string) {
	w, judged := c.Winner(by)
	switch {
	case !judged:
		return "-", "-"
	case c.Counts.Missing > 0:
		return "(runs missing)", "-"
	case len(w.Labels) == 0:
		return "(none)", "-"
	}
	return tied(w.Labels), fmt.Sprintf("%d/%d", w.Seeds, seeds)
}

func tied(labels []string) string { return cmp.Or(strings.Join(labels, " = "), "none") }

// tally counts distinct texts, and remembers the order in which they first came.
type tally struct {
	texts  []string
	counts map[string]int
}

func (t *tally) add(text string) (first bool) {
	if t.counts == nil {
		t.counts = map[string]int{}
	}
	if t.counts[text]++; t.counts[text] == 1 {
		t.texts = append(t.texts, text)
	}
	return t.counts[text] == 1
}

// Answer names the winners in a sentence or two.
func (s *Summary) Answer() string {
	var sentences []string
	if s.Counts.Missing > 0 {
		sentences = append(sentences, fmt.Sprintf("Incomplete: %d of %s missing.", s.Counts.Missing, plural(s.Counts.Runs, "run")))
	}
	for _, by := range s.criteria() {
		var wins tally
		for c := range s.Cells {
			if w, judged := s.Cells[c].Winner(by); judged && s.Cells[c].Counts.Missing == 0 {
				wins.add(tied(w.Labels))
			}
		}
		slices.SortStableFunc(wins.texts, func(a, b string) int { return wins.counts[b] - wins.counts[a] })
		var parts []string
		for _, who := range wins.texts {
			parts = append(parts, who+s.where(wins.counts[who], len(parts) == 0))
		}
		if title := superlative(by); parts != nil {
			sentences = append(sentences, fmt.Sprintf("%s%s by the median: %s.", strings.ToUpper(title[:1]), title[1:], strings.Join(parts, ", ")))
		}
	}
	return strings.Join(sentences, " ")
}

func (s *Summary) where(cells int, first bool) string {
	switch {
	case len(s.Cells) == 1:
		return ""
	case cells == len(s.Cells):
		return " in every combination"
	case first:
		return fmt.Sprintf(" in %d of %d combinations", cells, len(s.Cells))
	}
	return fmt.Sprintf(" in %d", cells)
}

// ChangeList says where along each axis the winner changes.
func (s *Summary) ChangeList() (list tabular.List) {
	for i := 0; i < len(s.Changes); i++ {
		c := s.Changes[i]
		what := superlative(c.By)
		if i+1 < len(s.Changes) {
			if d := s.Changes[i+1]; d.From == c.From && d.To == c.To && slices.Equal(d.Was, c.Was) && slices.Equal(d.Is, c.Is) {
				what, i = what+" and "+superlative(d.By), i+1
			}
		}
		text := fmt.Sprintf("From %s = %s to %s, the %s changes from %s to %s", s.Axes[c.Axis].Name,
			s.Cells[c.From].Values[c.Axis], s.Cells[c.To].Values[c.Axis], what, tied(c.Was), tied(c.Is))
		if others := s.sweep.nameWithout(c.From, c.Axis); others != "" {
			text += " (at " + others + ")"
		}
		list = append(list, text+".")
	}
	return cut(list, "--format json")
}

// Remarks says why runs failed or were unsupported, the failures first, and what algorithms noted.
func (s *Summary) Remarks() tabular.List {
	var failed, others tally
	example := map[string]string{}
	for c, cell := range s.sweep.Cells {
		for _, entry := range cell.Entries {
			for i, run := range entry.Runs {
				text := fmt.Sprintf("%s, %s: %s", entry.Label, run.Status, run.Reason)
				if run.Status == Failed && failed.add(text) {
					example[text] = strings.TrimPrefix(fmt.Sprintf("%s, seed %d", s.sweep.Name(c), s.Seeds[i]), ", ")
				} else if run.Status != Failed && run.Reason != "" {
					others.add(text)
				}
				for _, note := range run.Notes {
					others.add(entry.Label + ": " + note)
				}
			}
		}
	}
	var list tabular.List
	for _, text := range failed.texts {
		list = append(list, fmt.Sprintf("%s (%s, first at %s)", text, plural(failed.counts[text], "run"), example[text]))
	}
	for _, text := range others.texts {
		list = append(list, fmt.Sprintf("%s (%s)", text, plural(others.counts[text], "run")))
	}
	return cut(list, "the folder "+runsDir)
}

func cut(list tabular.List, rest string) tabular.List {
	if len(list) > mostListed {
		return append(list[:mostListed], fmt.Sprintf("And %d more; see %s.", len(list)-mostListed, rest))
	}
	return list
}
