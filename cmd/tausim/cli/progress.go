package cli

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tausim/tausim/internal/tabular"
	"github.com/tausim/tausim/scenarios"
)

const redrawEvery = 100 * time.Millisecond

// newBar returns a bar on standard error that erases itself, or nil if that is not a terminal.
func (a *app) newBar(total int, options ...progressbar.Option) *progressbar.ProgressBar {
	if file, ok := a.stderr.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	return progressbar.NewOptions(total, append([]progressbar.Option{
		progressbar.OptionSetWriter(a.stderr),
		progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionClearOnFinish(),
	}, options...)...)
}

// runOptions returns how to run a scenario, with a progress bar that lasts until done is called.
func (a *app) runOptions() (o scenarios.RunOptions, done func()) {
	const steps = 1000
	o.Workers = a.workers
	bar := a.newBar(steps)
	if bar == nil {
		return o, func() {}
	}
	var lock sync.Mutex
	var shares []float64
	var drawn time.Time
	o.Progress = func(p scenarios.Progress) {
		lock.Lock()
		defer lock.Unlock()
		if len(shares) != p.Runs {
			shares = make([]float64, p.Runs)
		}
		shares[p.Run] = max(shares[p.Run], p.Share)
		if p.Share == 1 || time.Since(drawn) < redrawEvery {
			return
		}
		drawn = time.Now()
		sum := 0.0
		for _, share := range shares {
			sum += share
		}
		bar.Describe(fmt.Sprintf("%-16.16s iteration %-7d gap %-8.2e", tabular.Plain(p.Label), p.Point.Iteration, p.Point.Gap))
		_ = bar.Set(int(sum / float64(p.Runs) * (steps - 1))) // a bar that cannot be drawn does not stop the job
	}
	return o, func() { _ = bar.Finish() }
}
