package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// checkout returns the folder of the tausim module, wherever this test has been copied to.
func checkout(t *testing.T) string {
	return strings.TrimSpace(output(t, ".", "go", "list", "-m", "-f", "{{.Dir}}", "github.com/tausim/tausim"))
}

func output(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, &stderr)
	}
	return string(out)
}

func TestThePageShowsThisCode(t *testing.T) {
	page := read(t, filepath.Join(checkout(t), "docs", "extending.md"))
	for file, from := range map[string]string{"diffusion.go": "var diffusion", "main.go": "func main"} {
		if _, code, _ := strings.Cut(read(t, file), from); code == "" || !strings.Contains(page, from+code) {
			t.Errorf("the page does not show %s", file)
		}
	}
	if lines := strings.Count(read(t, "diffusion.go"), "\n"); lines >= 60 {
		t.Errorf("the algorithm has %d lines", lines)
	}
}

func TestFromAModuleOutsideTheCheckout(t *testing.T) {
	root, dir := checkout(t), t.TempDir()
	// The checkout's own requirements stand in for "go mod tidy", which would need the network.
	module := strings.Replace(read(t, filepath.Join(root, "go.mod")), "module github.com/tausim/tausim", "module mine", 1) +
		"\nrequire github.com/tausim/tausim v0.0.0\nreplace github.com/tausim/tausim => " + strconv.Quote(root) + "\n"
	for name, text := range map[string]string{
		"go.mod": module, "go.sum": read(t, filepath.Join(root, "go.sum")),
		"main.go": read(t, "main.go"), "diffusion.go": read(t, "diffusion.go"), "mine.yaml": read(t, "mine.yaml"),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	program := filepath.Join(dir, "mine.exe")
	output(t, dir, "go", "build", "-o", program, ".")

	var result struct {
		Runs []struct {
			Status                       string
			Iterations, Rounds, Messages int
			Calls                        int `json:"oracle_calls"`
		}
	}
	if err := json.Unmarshal([]byte(output(t, dir, program, "run", "mine.yaml", "--format", "json")), &result); err != nil {
		t.Fatal(err)
	}
	if run := result.Runs[0]; run.Status != "reached" || run.Rounds != run.Iterations || run.Messages != 16*run.Iterations || run.Calls != 8*run.Iterations {
		t.Errorf("got %+v", run)
	}
	for _, args := range [][]string{{"list"}, {"table"}, {"run", "mine.yaml", "--set", "tune=true"}, {"sweep", "mine.yaml", "--out", "study"}} {
		if !strings.Contains(output(t, dir, program, args...), "exact-diffusion") {
			t.Errorf("%v does not show the new algorithm", args)
		}
	}
}
