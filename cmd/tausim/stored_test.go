package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// testdata/stored-v1 holds a run's folder and a sweep's in version 1 of their formats, less their
// pictures. Every release must open them, so they are never written again.
func TestFoldersOfVersion1StillOpen(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/stored-v1")); err != nil {
		t.Fatal(err)
	}
	for folder, scenario := range map[string]string{"run": "resolved.yaml", "sweep": "scenario.yaml"} {
		tausim(t, "report", filepath.Join(dir, folder))
		if page := read(t, filepath.Join(dir, folder, "report.html")); !strings.Contains(page, "gossip") || !strings.Contains(page, "<svg") {
			t.Errorf("the %s's report lacks its result or its figures", folder)
		}
		if out := tausim(t, "run", filepath.Join(dir, folder, scenario)); !strings.Contains(out, "Winner: gossip") {
			t.Errorf("the %s's scenario gives\n%s", folder, out)
		}
	}
}
