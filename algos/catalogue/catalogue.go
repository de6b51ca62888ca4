// Package catalogue lists the built-in algorithms.
package catalogue

import (
	"slices"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/averaging"
	"github.com/tausim/tausim/algos/features"
	"github.com/tausim/tausim/algos/local"
	"github.com/tausim/tausim/algos/nonsmooth"
	"github.com/tausim/tausim/algos/sliding"
	"github.com/tausim/tausim/algos/smooth"
	"github.com/tausim/tausim/algos/sonata"
)

// All returns every built-in algorithm, family by family. The caller may change the list.
func All() []algos.Algorithm {
	return slices.Concat(
		sliding.Algorithms(),
		nonsmooth.Algorithms(),
		features.Algorithms(),
		sonata.Algorithms(),
		smooth.Algorithms(),
		local.Algorithms(),
		averaging.Algorithms(),
	)
}
