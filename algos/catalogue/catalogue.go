// Package catalogue lists the built-in algorithms.
package catalogue

import (
	"slices"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/averaging"
)

// All returns every built-in algorithm, family by family. The caller may change the list.
func All() []algos.Algorithm {
	return slices.Concat(
		averaging.Algorithms(),
	)
}
