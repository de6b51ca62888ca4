package smooth

import (
	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/flow"
)

// FastMix opens the mixing step to the tests.
func FastMix(s *algos.Setup, x []float64, rounds int) flow.Step {
	return newFastMixer(s).mix(x, func() int { return rounds })
}
