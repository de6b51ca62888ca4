package netfile

import (
	"bytes"
	"slices"
	"strings"

	"github.com/tausim/tausim/internal/input"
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
	r := &rows{records: text.Records(0, 0)}
	if blanks := (&rows{records: text.Records(input.Blanks, 0)}); r.records.Separator == ',' && linkLikeness(blanks.fork()) > linkLikeness(r.fork()) {
		r = blanks // the commas are in names or numbers
	}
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
