package input

import (
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	known := []string{"latency", "bandwidth", "price", "l1", "l2", "standardise", "epsilon"}
	for word, want := range map[string]string{
		"latnecy": "latency", "BandWith": "bandwidth", "prices": "price", "l3": "l1",
		"standardize": "standardise", "eps": "epsilon", "colour": "", "x": "", "": "",
	} {
		if got := Nearest(word, known); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}

func TestPrintable(t *testing.T) {
	for name, want := range map[string]string{
		"São Paulo 東京":          "São Paulo 東京",
		"\x1b[31mred\n":         `\x1b[31mred\n`,
		"a\u202eb\u0085\u2028":  `a\u202eb\u0085\u2028`,
		"\x9b":                  "\ufffd",
		strings.Repeat("é", 61): strings.Repeat("é", 60) + "…",
	} {
		if got := Printable(name); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestFold(t *testing.T) {
	for _, pair := range [][2]string{{" Paris", "PARIS"}, {"Zu\u0308rich", "ZÜRICH"}, {"Gießen", "GIESSEN"}, {"New\u00a0York", "new york"}} {
		if Fold(pair[0]) != Fold(pair[1]) {
			t.Errorf("%q differ", pair)
		}
	}
	if Fold("Malmö") == Fold("Malmo") {
		t.Error("accents are lost")
	}
}
