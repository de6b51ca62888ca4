package netfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/encoding/dot"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tausim/tausim/topology"
)

var allFormats = []Format{GML, GraphML, NodeLink, DOT, EdgeList, Pairs, Matrix, NestedJSON}

// written returns a complete directed network in a format. The latency from i to j is delay(i, j) ms.
func written(format Format, nodes int, delay func(i, j int) float64) string {
	var layout struct{ open, node, between, row, cell, rowEnd, close string }
	switch l := &layout; format {
	case GML:
		l.open, l.node, l.close = "graph [\n directed 1\n", " node [ id \"n%d\" ]\n", "]\n"
		l.cell = " edge [ source \"n%d\" target \"n%d\" latency %g ]\n"
	case GraphML:
		l.open, l.node, l.close = "<graphml><key id='d' attr.name='latency'/><graph edgedefault='directed'>\n", "<node id='n%d'/>\n", "</graph></graphml>"
		l.cell = "<edge source='n%d' target='n%d'><data key='d'>%g</data></edge>\n"
	case NodeLink:
		l.open, l.node, l.between, l.close = `{"directed": true, "nodes": [`, `{"id": "n%d"},`, `], "links": [`, "]}"
		l.cell = `{"source": "n%d", "target": "n%d", "latency": %g},` + "\n"
	case DOT:
		l.open, l.cell, l.close = "digraph {\n", "n%d -> n%d [latency=%g];\n", "}"
	case EdgeList:
		l.cell = "n%d n%d %g\n"
	case Pairs:
		l.open, l.cell = "src,dst,rtt\n", "n%d,n%d,%g\n"
	case Matrix:
		l.node, l.between, l.row, l.cell, l.rowEnd = ",n%d", "\n", "n%d", ",%[3]g", "\n"
	case NestedJSON:
		l.open, l.row, l.cell, l.rowEnd, l.close = "{", `"n%d": {`, `"n%[2]d": %[3]g,`, "},\n", "}"
	}
	b := &strings.Builder{}
	b.WriteString(layout.open)
	for i := 0; i < nodes && layout.node != ""; i++ {
		fmt.Fprintf(b, layout.node, i)
	}
	b.WriteString(layout.between)
	for i := range nodes {
		if layout.row != "" {
			fmt.Fprintf(b, layout.row, i)
		}
		for j := range nodes {
			fmt.Fprintf(b, layout.cell, i, j, delay(i, j))
		}
		b.WriteString(layout.rowEnd)
	}
	return b.String() + layout.close
}

func TestRandomNetworksSurviveEveryFormat(t *testing.T) {
	for seed := range uint64(30) {
		delay := func(i, j int) float64 { return 300 * rand.New(rand.NewPCG(seed, uint64(i<<16|j))).Float64() }
		nodes := 2 + int(seed)%12
		for _, format := range allFormats {
			r, err := fromText(written(format, nodes, delay), Options{RoundTrip: new(true)})
			if err != nil || r.Format != format || r.Network.Graph.Arcs() != nodes*(nodes-1) {
				t.Fatalf("seed %d in %s: %+v, %v", seed, format, r, err)
			}
			for a, l := range r.Network.Links {
				i, j := a/(nodes-1), a%(nodes-1)
				if j >= i {
					j++
				}
				if want := delay(i, j) / 1000 / 2; float64(l.Latency) != want {
					t.Fatalf("seed %d in %s: %d to %d takes %v, want %v", seed, format, i, j, l.Latency, want)
				}
			}
		}
	}
}

func TestDOTAgreesWithGonum(t *testing.T) {
	const text = `digraph G { node [shape=box]; a; b -> {c d} -> e [color="red"]; subgraph cluster { f -> a; g } {k l} -> h:p1; "i j" -> a }`
	theirs := simple.NewDirectedGraph()
	if err := dot.Unmarshal([]byte(text), theirs); err != nil {
		t.Fatal(err)
	}
	r, err := fromText(text, Options{Directed: true})
	if err != nil {
		t.Fatal(err)
	}
	// Both number the nodes as they are first named.
	got, want := map[[2]int64]bool{}, map[[2]int64]bool{}
	for edges := theirs.Edges(); edges.Next(); {
		want[[2]int64{edges.Edge().From().ID(), edges.Edge().To().ID()}] = true
	}
	for a := range topology.ArcID(r.Network.Graph.Arcs()) {
		got[[2]int64{int64(r.Network.Graph.Tail(a)), int64(r.Network.Graph.Head(a))}] = true
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// BenchmarkRead reads files of about 0.85 MB, the size of the largest public sample, and of ten times that.
func BenchmarkRead(b *testing.B) {
	delay := func(i, j int) float64 { return float64((i*7919+j*104729)%300000+1) / 1000 }
	for _, format := range allFormats {
		perCell := float64(len(written(format, 200, delay))) / (200 * 200)
		for _, megabytes := range []float64{0.85, 8.5} {
			b.Run(fmt.Sprintf("%s/%gMB", format, megabytes), func(b *testing.B) {
				text := written(format, int(math.Sqrt(megabytes*1e6/perCell)), delay)
				path := saved(b, "net", []byte(text))
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				for b.Loop() {
					mustRead(b, path, Options{})
				}
			})
		}
	}
}
