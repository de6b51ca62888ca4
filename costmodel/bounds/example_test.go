package bounds_test

import (
	"fmt"

	"github.com/tausim/tausim/costmodel/bounds"
)

func Example() {
	// The ends of the network are 40 ms apart one way and 60 ms the other, and a call takes 1 ms.
	pace := bounds.Pace{Out: 0.040, Back: 0.060, Near: 0.001, Far: 0.001}

	seconds, _ := bounds.Lipschitz{R: 1, L: 36, Features: 100_000}.Least(pace, 0.01)
	fmt.Printf("%.1f s\n", seconds)

	_, err := bounds.Lipschitz{R: 1, L: 36, Features: 50}.Least(pace, 0.01)
	fmt.Println(err)
	// Output:
	// 16.1 s
	// the hardest problem needs a dimension above 50
}
