// Package catalogue lists the built-in algorithms.
package catalogue

import (
	"slices"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/averaging"
	"github.com/tausim/tausim/algos/features"
	"github.com/tausim/tausim/algos/local"
	"github.com/tausim/tausim/algos/nonsmooth"
)

// All returns every built-in algorithm, family by family. The caller may change the list.
func All() []algos.Algorithm {
	return slices.Concat(
		nonsmooth.Algorithms(),
		features.Algorithms(),
		local.Algorithms(),
		averaging.Algorithms(),
	)
}
