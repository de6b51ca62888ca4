package netfile

import (
	"bytes"
	"slices"
	"strings"

	"github.com/tausim/tausim/internal/input"
	"github.com/tausim/tausim/internal/units"
)

// rows steps through delimited text, without empty cells at the ends of rows.
type rows struct {
	records *input.Records
	cells   []string
	line    int
}

func (r *rows) next() bool {
	for atTop := r.line == 0; r.records.Next(); {
		r.cells, r.line = r.cells[:0], r.records.Line
		for _, cell := range r.records.Cells {
			if r.records.Separator == input.Blanks && (string(cell) == "#" || len(r.cells) >= 2 && bytes.HasPrefix(cell, []byte("#")) && !input.IsSheetError(cell)) {
				break // a comment after the row
			}
			r.cells = append(r.cells, string(cell))
		}
		for len(r.cells) > 0 && r.cells[len(r.cells)-1] == "" {
			r.cells = r.cells[:len(r.cells)-1]
		}
		if len(r.cells) == 0 {
			continue
		}
		if first := r.cells[0]; first != "%" && !strings.HasPrefix(first, "% ") && !(atTop && strings.HasPrefix(first, "%")) {
			return true
		}
	}
	r.cells = nil
	return false
}

// fork returns a reader at the same row that moves on its own.
func (r *rows) fork() *rows { return &rows{r.records.Fork(), slices.Clone(r.cells), r.line} }

// readTable reads an edge list, a table of pairs or a matrix.
func readTable(d *draft, text *input.Text) error {
	if err := d.expect(0, bytes.Count(text.Data, []byte{'\n'})); err != nil {
		return err
	}
	r := split(text)
	if !r.next() {
		return r.records.Err()
	}
	r = skipTitles(d, r)
	_, _, named := endColumns(r.cells)
	switch shape, isMatrix := matrixShape(d, r); {
	case d.format == Matrix, d.format == anyTable && isMatrix && !named:
		d.format = Matrix
		readMatrix(d, r, shape)
	default:
		readPairs(d, r)
	}
	if err := r.records.Err(); err != nil {
		return err
	}
	return d.err
}

// split returns the rows of a text. It overrules the separator that suits tables in general where
// blanks plainly give links, and the commas are in names or numbers.
func split(text *input.Text) *rows {
	r := &rows{records: text.Records(0, 0)}
	if first := r.fork(); !first.next() || first.cells[0] == "" {
		return r
	} else if _, _, named := endColumns(first.cells); named {
		return r
	}
	best := linkLikeness(r.fork())
	if blanks := (&rows{records: text.Records(input.Blanks, 0)}); r.records.Separator == ',' && linkLikeness(blanks.fork()) > best {
		return blanks
	}
	if noBreak := []byte("\u00a0"); best == 0 && bytes.Contains(opening(text.Data), noBreak) {
		plain := input.Text{Path: text.Path, Data: bytes.ReplaceAll(text.Data, noBreak, []byte(" "))}
		if blanks := (&rows{records: plain.Records(input.Blanks, 0)}); linkLikeness(blanks.fork()) > 0 {
			return blanks
		}
	}
	return r
}

// linkLikeness is 2 if the first rows all hold two names and values, 1 if some hold only
// the names, and 0 if any holds something else.
func linkLikeness(r *rows) int {
	score := 2
	for i := 0; i < 200 && r.next(); i++ {
		switch {
		case len(r.cells) == 2:
			score = 1
		case len(r.cells) < 2 || !isCell(r.cells[2]) && !strings.HasPrefix(r.cells[2], "{"):
			return 0
		}
	}
	if r.records.Err() != nil {
		return 0
	}
	return score
}

// skipTitles moves past the rows above a table: those before a header that names the links'
// ends, or else those that hold a single cell.
func skipTitles(d *draft, r *rows) *rows {
	const mostTitles = 20
	start, titles := r, 0
	for ahead, i := r.fork(), 0; i < mostTitles && len(ahead.cells) > 0; i++ {
		_, _, named := endColumns(ahead.cells)
		if len(start.cells) == 1 && len(ahead.cells) > 1 || named && isHeader(ahead) {
			start, titles = ahead.fork(), i
		}
		if named || len(ahead.cells) > 1 && slices.ContainsFunc(ahead.cells[1:], isQuantity) {
			break
		}
		ahead.next()
	}
	if titles > 0 {
		d.notef("the table starts on line %d; the %s above it, from %s, taken for a title", start.line, counted(titles, "row"), quote(r.cells[0]))
	}
	return start
}

// values returns the row's cells, each number with its unit.
func (r *rows) values() []string {
	if r.records.Separator == input.Blanks {
		r.cells = joinUnits(r.cells)
	}
	return r.cells
}

// joinUnits puts "5" and "ms" back together, where blanks separate the cells.
func joinUnits(cells []string) []string {
	if len(cells) < 4 {
		return cells
	}
	joined := cells[:3]
	for _, cell := range cells[3:] {
		if last := &joined[len(joined)-1]; cell != "" && cell[0] > '9' && !units.HasUnit(strings.Replace(*last, ",", ".", 1)) && isQuantity(*last+" "+cell) {
			*last += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}
