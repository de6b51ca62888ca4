package dataset

import "testing"

var libsvmCases = []readCase{
	{text: "+1 1:0.5 3:2\n-1 2:1e-1", want: "1[0.5 0 2] -1[0 0.1 0]"},
	{text: "# made up\n1 qid:7 3:2\t1:−4 # note 9:9\n\n0 \n", want: "1[-4 0 2] 0[0 0 0]"},
	{text: "1 0:5 2:6\n2 1:7\n", want: "1[5 0 6] 2[0 7 0]", note: "count from 0"},
	{text: "1 1:5\n", options: Options{IndexBase: new(0)}, want: "1[0 5]"},
	{text: "1 1:5\n", options: Options{Features: 3}, want: "1[5 0 0]"},
	{text: "-0 1:5 3:0\n", want: "0[5 0 0]"},
	{text: "Spam 1:1\nham\u00a02:1\nSPAM 1:2\n", want: "Spam[1 0] ham[0 1] Spam[2 0]", note: "letter case"},
	{text: "1,5 1:0,25\n", options: Options{Decimal: ","}, want: "1.5[0.25]"},
	{text: "My data\n1 1:1\n", options: Options{Skip: new(1)}, want: "1[1]"},
	{text: "\xff\xfe1\x00 \x002\x00:\x003\x00\r\x00\n\x00", want: "1[0 3]"},
	{text: "My data\n1 1:1\n", fail: "set `skip`"},
	{text: "Title\n1 1:1\n", fail: `f:1: the label "Title" is not a number`},
	{text: "1 1:1\n1 2:0 1:1 2:3\n", fail: "f:2: index 2 stands twice"},
	{text: "1 1:1\n1 0:1\n", options: Options{IndexBase: new(1)}, fail: "f:2: index 0"},
	{text: "1 4:1\n", options: Options{Features: 3}, fail: "raise it to 4"},
	{text: "1 99999999999999999999999:1\n", fail: "over the limit of 100000000"},
	{text: "1 -1:1\n", fail: "whole index"},
	{text: "1 1:1 2\n", fail: `"2" is not index:value`},
	{text: "1 1:1 2:\n", fail: "not a finite number"},
	{text: "1 1:nan\n", fail: "not a finite number"},
	{text: "1 1:1e200\n", fail: "over the limit"},
	{text: "1 1:0,5\n", fail: "`decimal: comma`"},
	{text: "1,2 1:1\n", fail: "one label"},
	{text: "1:1 2:1\n", fail: "not with a label"},
	{text: "1 1:1\n#N/A 1:1\n", fail: "f:2: the label is a spreadsheet's error value"},
	{text: "nan 1:1\nNaN 1:2\n", fail: "missing"},
	{text: "1\n-1\n", options: Options{Format: "LibSVM"}, fail: "no row has a feature"},
}

func TestLIBSVM(t *testing.T) { checkReads(t, libsvmCases) }

func FuzzLIBSVM(f *testing.F) {
	for _, c := range libsvmCases {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, content string) { checkAnyRead(t, content, Options{Format: "libsvm"}) })
}
