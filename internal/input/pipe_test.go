//go:build linux || darwin

package input

import (
	"path/filepath"
	"syscall"
	"testing"
)

func TestPipeIsRefusedWithoutWaiting(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := ReadText(path, "")
	wantError(t, err, "pipe, socket or device")
}
