package bounds

import (
	"fmt"
	"math"
)

// Lipschitz is the class of convex functions on a ball of radius R whose subgradients have norm at most L.
type Lipschitz struct {
	R, L     float64
	Features int
}

// The constants of Theorems 2 and 3.
const (
	anyNetwork   = 36
	worstNetwork = 108
)

// Gap returns the least gap on the class's hardest problem once so much has been spent (Theorem 2):
//
//	(RL/36)·√(1/(1 + spent/trip)² + 1/(1 + spent/call))
//
// where trip is the round trip and call the slower oracle call. A step that is free has no term.
// The error says if the hardest problem needs more features than there are.
func (c Lipschitz) Gap(p Pace, spent float64) (float64, error) {
	return c.gap(anyNetwork, p, spent), c.fits(p, spent)
}

// Least returns what must be spent before Gap is at most epsilon.
func (c Lipschitz) Least(p Pace, epsilon float64) (float64, error) {
	return c.least(anyNetwork, p, epsilon)
}

// GossipRounds returns the rounds that gossip needs to reach epsilon on the worst network of
// eigengap gamma (Theorem 3). L is then the root mean square of the local constants.
func (c Lipschitz) GossipRounds(gamma, epsilon float64) (float64, error) {
	return c.least(worstNetwork, Pace{Out: 1 / (2 * math.Sqrt(gamma))}, epsilon)
}

// Order returns (RL/ε)·delay + (RL/ε)²·call, with the mean delay of a crossing and the slower call.
func (c Lipschitz) Order(p Pace, epsilon float64) float64 {
	ratio := c.R * c.L / epsilon
	return ratio*(p.Out+p.Back)/2 + ratio*ratio*max(p.Near, p.Far)
}

func (c Lipschitz) gap(constant float64, p Pace, spent float64) float64 {
	var sum float64
	if trip := p.Out + p.Back; trip > 0 {
		sum += math.Pow(1+spent/trip, -2)
	}
	if call := max(p.Near, p.Far); call > 0 {
		sum += 1 / (1 + spent/call)
	}
	return c.R * c.L / constant * math.Sqrt(sum)
}

func (c Lipschitz) least(constant float64, p Pace, epsilon float64) (float64, error) {
	spent := Threshold(func(spent float64) bool { return c.gap(constant, p, spent) > epsilon })
	if spent == 0 {
		return 0, nil
	}
	return spent, c.fits(p, spent)
}

// fits checks the dimension: the instance that outlasts k − 1 round trips and l − 1 calls has 2k + 1 + l coordinates.
func (c Lipschitz) fits(p Pace, spent float64) error {
	var needed float64
	if trip := p.Out + p.Back; trip > 0 {
		needed += 2*math.Floor(1+spent/trip) + 1
	}
	if call := max(p.Near, p.Far); call > 0 {
		needed += math.Floor(1 + spent/call)
	}
	if needed > float64(c.Features) {
		return tooFewFeatures(c.Features)
	}
	return nil
}

func tooFewFeatures(features int) error {
	return fmt.Errorf("the hardest problem needs a dimension above %d", features)
}

// Threshold returns the greatest positive finite number at which a condition holds, or 0 if there is
// none. The condition must hold below every number at which it does. It is asked 63 times.
func Threshold(holds func(float64) bool) float64 {
	// Numbers that are not negative are ordered as their bits are.
	low, high := uint64(0), math.Float64bits(math.Inf(1))
	for high-low > 1 {
		if middle := low + (high-low)/2; holds(math.Float64frombits(middle)) {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Float64frombits(low)
}
