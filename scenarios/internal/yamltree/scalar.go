package yamltree

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tausim/tausim/internal/input"
)

var (
	decimal      = regexp.MustCompile(`^[-+]?(\d+(_\d+)*(\.(\d+(_\d+)*)?)?|\.\d+(_\d+)*)([eE][-+]?\d+)?$`)
	commaInDigit = regexp.MustCompile(`^[-+]?[\d.]*\d,\d`)
)

// Describe names a value for an error message.
func (n *Node) Describe() string {
	switch n.Kind {
	case Scalar:
		return Quote(n.Text)
	case List:
		return "a list"
	case Map:
		return "a map"
	}
	return "nothing"
}

// Quote returns the user's text in quotes, shortened and safe to print.
func Quote(text string) string { return `"` + input.Printable(text) + `"` }

// Number reads a finite decimal number, such as 3, 1e-4 or 1_000. The error names no place.
func (n *Node) Number() (float64, error) {
	text := strings.TrimSpace(n.Text)
	if n.Kind != Scalar || !decimal.MatchString(text) {
		if commaInDigit.MatchString(text) {
			return 0, fmt.Errorf("%s has a comma; write a decimal point, no thousands separator, and a list in [brackets]", n.Describe())
		}
		return 0, fmt.Errorf("expected a number, found %s", n.Describe())
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is too large", n.Describe())
	case x == 0 && strings.ContainsAny(mantissa, "123456789"):
		return 0, fmt.Errorf("%s is too small to tell from 0", n.Describe())
	case x == 0:
		return 0, err // never −0
	}
	return x, err
}

// Flag reads true or false, also spelt yes, no, on and off. The error names no place.
func (n *Node) Flag() (bool, error) {
	switch Fold(n.Text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("expected true or false, found %s", n.Describe())
}
