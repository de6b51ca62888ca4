package netfile

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/tausim/tausim/internal/input"
	"github.com/tausim/tausim/topology"
)

// shape says where a matrix has its names.
type shape struct {
	header   bool // the first row names the columns
	corner   bool // and starts with a cell above the rows' names
	rowNames bool
}

func isCell(text string) bool { return isQuantity(text) || isBlank(text) }

func all(cells []string, is func(string) bool) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !is(cell) })
}

// matrixShape returns the shape that the rows have if they are a matrix, and whether they look like one.
func matrixShape(d *draft, r *rows) (shape, bool) {
	if d.format != anyTable && d.format != Matrix {
		return shape{}, false
	}
	if s, ok := namedShape(r); ok {
		return s, true
	}
	first, width := r.cells, len(r.cells)
	numbered := width > 3
	for i, cell := range first {
		numbered = numbered && cell == strconv.Itoa(i)
	}
	body := r.fork()
	body.next()
	switch {
	case first[0] == "" && !all(first, isCell):
		return shape{header: true, corner: true, rowNames: true}, true
	case !slices.ContainsFunc(first, isCell):
		if len(body.cells) > 0 && !isCell(body.cells[0]) {
			return shape{header: true, corner: len(body.cells) <= width, rowNames: true}, false
		}
		return shape{header: true}, width > 2 && describe(first[2]) == nil && isSquare(body, 0, width)
	case numbered && isSquare(body, 0, width):
		return shape{header: true}, true
	case !isCell(first[0]):
		return shape{rowNames: true}, width > 3 && isSquare(r.fork(), 1, width-1)
	}
	square := width > 2 && isSquare(r.fork(), 0, width)
	if square && width == 3 && d.format == anyTable {
		d.failf(r.line, "three rows of three numbers could be a matrix or three links: set `format` to matrix or edge-list")
	}
	return shape{}, square
}

// namedShape recognises a matrix by rows that start with names from its first row.
func namedShape(r *rows) (shape, bool) {
	first := r.cells
	names := make(map[string]bool, len(first))
	for _, cell := range first {
		names[input.Fold(cell)] = true
	}
	s := shape{header: true, corner: true, rowNames: true}
	count, matches, wider, valued := 0, 0, true, true
	for ahead := r.fork(); count <= len(first) && ahead.next(); count++ {
		valued = valued && all(ahead.cells[1:], isCell)
		name := input.Fold(ahead.cells[0])
		if name != "" && names[name] {
			matches++
			delete(names, name)
			s.corner = s.corner && name != input.Fold(first[0])
		}
		wider = wider && len(ahead.cells) == len(first)+1
	}
	switch {
	case first[0] == "":
		return s, matches >= 2 || matches == count && count > 0
	case !s.corner:
		return s, wider && valued && matches == count && count == len(first) && (count > 2 || !isQuantity(first[0]))
	case isQuantity(first[0]):
		return s, false
	case slices.ContainsFunc(first, isQuantity):
		return s, valued && matches >= 2 && matches == count && count == len(first)-1
	}
	return s, matches >= 2
}

// isSquare reports whether the rows from this one on hold n by n numbers after skip cells each,
// with none less than that on the diagonal.
func isSquare(r *rows, skip, n int) bool {
	for i := range n {
		if len(r.cells) < skip+n-1 || len(r.cells) > skip+n || !all(r.cells[skip:], isCell) {
			return false
		}
		if cells := r.cells[skip:]; i < len(cells) {
			own := coordinate(cells[i])
			if slices.ContainsFunc(cells, func(cell string) bool { x := coordinate(cell); return x < own && (x > 0 || n == 3) }) {
				return false
			}
		}
		r.next()
	}
	return len(r.cells) == 0
}

func readMatrix(d *draft, r *rows, s shape) {
	names, title := r.cells, ""
	if s.corner {
		title, names = names[0], names[1:]
	}
	if !s.header {
		names = nodeNames(r.fork(), s)
	}
	if len(names) == 0 {
		d.failf(r.line, "the matrix has no columns: check its first row, or `format`")
	}
	if d.expect(r.line, len(names)*len(names)) != nil {
		return
	}
	g := newGrid(d, title)
	for i, name := range names {
		if int(g.newNode(name, r.line)) != i {
			d.failf(r.line, "two nodes are named %s: rename or remove one", quote(name))
		}
	}
	columns := len(names)
	if s.header {
		r.next()
	}
	var order []topology.NodeID
	for ; len(r.cells) > 0 && d.err == nil; r.next() {
		order = append(order, g.readRow(r, s, len(order), columns))
	}
	if d.err == nil {
		g.matchRowsToColumns(order, columns)
	}
	g.close()
}

// nodeNames returns the names of a matrix with no header: those of its rows, or their numbers.
func nodeNames(r *rows, s shape) (names []string) {
	for ; len(r.cells) > 0; r.next() {
		if s.rowNames {
			names = append(names, r.cells[0])
		} else {
			names = append(names, strconv.Itoa(len(names)))
		}
	}
	return names
}

func (g *grid) readRow(r *rows, s shape, i, columns int) topology.NodeID {
	from, cells := topology.NodeID(i), r.cells
	if s.rowNames {
		from, cells = g.node(cells[0], r.line), cells[1:]
	}
	if r.records.Separator == input.Blanks {
		cells = joinUnits(append([]string{"", ""}, cells...))[2:]
	}
	// A short row may be part of a lower triangle, or have had its empty cells dropped, unless
	// blanks separate the cells: then there is no telling which is missing.
	short := len(cells) < columns && r.records.Separator == input.Blanks && len(cells) != i && len(cells) != i+1
	switch {
	case int(from) >= len(g.nodes):
		g.failf(r.line, "the matrix has %d columns but more rows: name the rows, or remove this one", columns)
	case g.nodes[from].declared:
		g.failf(r.line, "%s already has a row, on line %d: remove one", quote(g.nodes[from].id), g.nodes[from].line)
	case len(cells) > columns || short:
		g.failf(r.line, "the row has %s for %s: mark a missing one with NA, and put quotes around a name or number that holds the separator",
			counted(len(cells), "value"), counted(columns, "column"))
	default:
		g.nodes[from].declared, g.nodes[from].line = true, int32(r.line)
		for to := range columns {
			text := ""
			if to < len(cells) {
				text = cells[to]
			}
			g.put(from, topology.NodeID(to), text, r.line)
		}
	}
	return from
}

var summaryName = regexp.MustCompile(`^(?i)(?:(?:grand )?total|sum|average|avg|mean|median|[\x60=_-]{3,}.*)$`)

// matchRowsToColumns refuses a row that no column matches while some column has no row, since that
// is one node spelt in two ways. A triangle without its diagonal is the exception.
func (g *grid) matchRowsToColumns(order []topology.NodeID, columns int) {
	var rowless []string
	for _, n := range g.nodes[:columns] {
		if !n.declared {
			rowless = append(rowless, n.id)
		}
	}
	extra := g.nodes[columns:]
	triangle := len(rowless) == 1 && len(extra) == 1 && columns > 1 && len(order) > 0 &&
		(rowless[0] == g.nodes[0].id && int(order[len(order)-1]) == columns || rowless[0] == g.nodes[columns-1].id && int(order[0]) == columns)
	summary := slices.IndexFunc(g.nodes, func(n node) bool { return summaryName.MatchString(n.id) })
	switch {
	case len(order) == 0:
		g.failf(int(g.nodes[0].line), "the matrix has a header but no rows: the file may have been cut short")
	case summary >= 0:
		g.failf(int(g.nodes[summary].line), "%s is a summary or a remark, not a node: remove its row or column", quote(g.nodes[summary].id))
	case triangle:
	case len(extra) > 0 && len(rowless) > 0:
		near := input.Nearest(extra[0].id, rowless)
		if near == "" {
			near = rowless[0]
		}
		g.failf(int(extra[0].line), "the row %s has no column and the column %s has no row: rows and columns must name the same nodes alike", quote(extra[0].id), quote(near))
	case len(extra) > 0:
		g.notef("the matrix has no column for %s, such as %s", counted(len(extra), "row"), quote(extra[0].id))
	case len(rowless) > 0:
		g.notef("the matrix has no row for %s, such as %s", counted(len(rowless), "column"), quote(rowless[0]))
	}
}
