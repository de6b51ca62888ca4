package dataset

import (
	"bytes"
	"unicode/utf8"

	"github.com/tausim/tausim/internal/input"
)

// cellKind is what a cell of a CSV file could be, before the decimal mark is known.
type cellKind uint8

const (
	emptyCell   cellKind = iota
	missingCell          // NA and the like
	textCell
	booleanCell
	plainNumber // the same under either decimal mark
	pointNumber // a number only if the mark is a point: 1.5 or 1,234.5
	commaNumber
	pointOrGroup // 1.234: a fraction, or a thousand and more
	commaOrGroup
	cellKinds
)

func (k cellKind) isNumber() bool { return k >= plainNumber }
func (k cellKind) isAbsent() bool { return k <= missingCell }

// classify also returns the cell's value, reading an ambiguous mark as decimal.
func classify(cell []byte) (cellKind, float64) {
	if len(cell) == 0 {
		return emptyCell, 0
	}
	for _, reading := range [...]struct {
		mark         byte
		sure, unsure cellKind
	}{{'.', pointNumber, pointOrGroup}, {',', commaNumber, commaOrGroup}} {
		value, ok := input.ParseNumber(cell, reading.mark == ',')
		switch {
		case !ok:
			continue
		case len(cell) > 4 && cell[len(cell)-4] == reading.mark && isGrouped(cell, reading.mark == '.'):
			return reading.unsure, value
		case bytes.IndexByte(cell, reading.mark) >= 0:
			return reading.sure, value
		}
		return plainNumber, value
	}
	return classifyRare(cell)
}

func classifyRare(cell []byte) (cellKind, float64) {
	withPoint, isPoint := parseGrouped(cell, false)
	withComma, isComma := parseGrouped(cell, true)
	switch {
	case isPoint && isComma:
		return plainNumber, withPoint
	case isPoint:
		return pointNumber, withPoint
	case isComma:
		return commaNumber, withComma
	case isOneOf(cell, "true"):
		return booleanCell, 1
	case isOneOf(cell, "false"):
		return booleanCell, 0
	case isMissingLabel(cell) || isOneOf(cell, "none", "-", "–", "—", "."):
		return missingCell, 0
	}
	return textCell, 0
}

// isMissingLabel leaves out the markers that are also names of classes, such as "none" and "-".
func isMissingLabel(cell []byte) bool {
	return len(cell) == 0 || isOneOf(cell, "?", "na", "n/a", "n.a.", "<na>", "nan", "null", `\n`) || input.IsSheetError(cell)
}

func isOneOf(cell []byte, words ...string) bool {
	for _, word := range words {
		if len(cell) == len(word) && bytes.EqualFold(cell, []byte(word)) {
			return true
		}
	}
	return false
}

// parseCell reads a number or a truth value once the decimal mark is known.
func parseCell(cell []byte, decimalComma bool) (float64, bool) {
	if value, ok := input.ParseNumber(cell, decimalComma); ok {
		return value, true
	}
	if value, ok := parseGrouped(cell, decimalComma); ok {
		return value, true
	}
	kind, value := classifyRare(cell)
	return value, kind == booleanCell
}

func isGrouped(cell []byte, decimalComma bool) bool {
	_, ok := parseGrouped(cell, decimalComma)
	return ok
}

// parseGrouped reads a number whose digits are in threes, parted by the mark that
// is not decimal, by apostrophes or by spaces: 1,234.5, 1.234,5, 1'234 or 1 234,5.
func parseGrouped(cell []byte, decimalComma bool) (float64, bool) {
	decimal, other := '.', ','
	if decimalComma {
		decimal, other = other, decimal
	}
	var buffer [32]byte
	plain, run, groups := buffer[:0], 0, 0
	for len(cell) > 0 {
		r, size := utf8.DecodeRune(cell)
		if r == decimal {
			break
		}
		switch {
		case r == other || r == '\'' || r == '’' || r == ' ' || r == '\u00a0' || r == '\u202f' || r == '\u2009':
			if run == 0 || run > 3 || groups > 0 && run != 3 {
				return 0, false
			}
			run, groups = 0, groups+1
		case r >= '1' && r <= '9' || r == '0' && run+groups > 0:
			plain, run = append(plain, byte(r)), run+1
		case len(plain) == 0 && (r == '-' || r == '+' || r == '−' || r == '–'):
			plain = append(plain, cell[:size]...)
		default:
			return 0, false
		}
		cell = cell[size:]
	}
	if groups == 0 || run != 3 {
		return 0, false
	}
	return input.ParseNumber(append(plain, cell...), decimalComma)
}
