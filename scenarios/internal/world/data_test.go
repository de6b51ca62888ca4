package world

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func TestSampleTakesAShareOfTheRows(t *testing.T) {
	file := "file: " + write(t, "forty.svm", strings.Repeat("1 1:1\n2 2:1\n", 20))
	for _, c := range []struct {
		data string
		rows int
	}{
		{file + ", sample: 25%", 10},
		{file + ", sample: 1", 40},
		{file + ", sample: 0.5, rows: 6", 12},
		{"kind: sphere, sample: 0.1", 20},
		{"kind: sphere, sample: 0.001", 4},
		{"kind: sphere, sample: 0.25, total_rows: 100", 25},
	} {
		w := build(t, ring+"problem: {loss: squared, l2: 1, data: {"+c.data+"}}")
		if got := w.Problem.Shape().Rows; got != c.rows {
			t.Errorf("%s: %d rows, want %d", c.data, got, c.rows)
		}
	}
}

func TestCacheSolvesAProblemSplitByFeaturesOnceForAllNetworks(t *testing.T) {
	const text = "network: {kind: path, nodes: %d}\nproblem: {loss: squared, split: features, data: {kind: normal, rows: 30, features: 7}}"
	var cache Cache
	for _, agents := range []int{3, 1, 7} {
		shared, err := cache.Build(t.Context(), parse(t, fmt.Sprintf(text, agents)))
		if err != nil {
			t.Fatal(err)
		}
		got, want := shared.Problem, build(t, fmt.Sprintf(text, agents)).Problem
		_, x := got.Optimum()
		_, y := want.Optimum()
		if !reflect.DeepEqual([]any{got.Shape(), got.Linear(), got.Curvature(), x}, []any{want.Shape(), want.Linear(), want.Curvature(), y}) {
			t.Errorf("%d agents: got %+v, want %+v", agents, got.Shape(), want.Shape())
		}
	}
	if n := len(cache.problems.entries); n != 1 {
		t.Errorf("%d problems were solved", n)
	}
	if _, err := cache.Build(t.Context(), parse(t, fmt.Sprintf(text, 8))); err == nil || !strings.Contains(err.Error(), "7 features cannot be split among 8") {
		t.Errorf("got %v", err)
	}
}
