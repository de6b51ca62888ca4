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
	for r.records.Next() {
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
		if len(r.cells) > 0 && !strings.HasPrefix(r.cells[0], "%") {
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
