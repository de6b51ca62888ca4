//go:build unix

package main

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/tausim/tausim/scenarios"
	"github.com/tausim/tausim/sim"
)

func TestCtrlCPrintsWhatWasReached(t *testing.T) {
	// A file without latencies makes the program print a note just before it simulates.
	network := t.TempDir() + "/net.edges"
	if err := os.WriteFile(network, []byte("a b\nb c\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "tausim", "run", "consensus", "--format", "json",
		"--set", "network={file: '"+network+"'}", "--set", "stop={iterations: 1e12}", "--set", "algorithms=[gossip]")
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	stderr, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if note, err := bufio.NewReader(stderr).ReadString('\n'); err != nil {
		t.Fatalf("read %q, %v", note, err)
	}
	time.Sleep(200 * time.Millisecond)
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("it ended with %v", err)
	}
	result := decode[scenarios.Result](t, stdout.String())
	if run := result.Runs[0]; !result.Interrupted || run.Status != sim.Budget || run.Messages.Value != 4*run.Iterations.Value {
		t.Errorf("got %s", &stdout)
	}
}
