package input

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
)

// CheckMemory returns an Error if what, a phrase such as "the data set", needs more bytes
// than the machine has, or than its container allows. Call it before allocating.
// Where the system does not tell (outside Linux), it refuses only what exceeds 1 TiB.
func CheckMemory(file, what string, bytes float64) error {
	if bytes < 64<<20 {
		return nil
	}
	if have := memory(); bytes > have {
		return Errorf(file, 0, "%s needs %s of memory, and this machine has %s; make it smaller or use a larger machine", what, Size(bytes), Size(have))
	}
	return nil
}

func memory() float64 {
	have := float64(1 << 40)
	if kib, ok := numberAfter("/proc/meminfo", "MemTotal:"); ok {
		have = 1024 * kib
	}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if limit, ok := numberAfter(path, ""); ok {
			have = min(have, limit)
		}
	}
	return have
}

func numberAfter(path, key string) (float64, bool) {
	content, _ := os.ReadFile(path)
	_, rest, _ := strings.Cut(string(content), key)
	words := strings.Fields(rest)
	if len(words) == 0 {
		return 0, false
	}
	number, err := strconv.ParseFloat(words[0], 64)
	return number, err == nil
}

// Size writes a count of bytes for people: "1.5 GiB".
func Size(bytes float64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"}
	for bytes >= 1024 && len(units) > 1 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%g %s", math.Round(10*bytes)/10, units[0])
}
