package costmodel

import (
	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/topology"
)

// Bytes is a size on the wire.
type Bytes int64

// BytesPerNumber is the size of one number in a message. Messages have no header.
const BytesPerNumber Bytes = 8

// Flops counts floating-point operations.
type Flops float64

// FlopsPerSecond is a processor's speed.
type FlopsPerSecond float64

// Transmission returns how long b bytes hold a line of the given bandwidth.
func Transmission(b Bytes, bandwidth topology.BitsPerSecond) events.Seconds {
	if bandwidth == topology.Unlimited {
		return 0
	}
	return events.Seconds(8 * float64(b) / float64(bandwidth))
}

// Fare returns what a link charges for some messages of b bytes in all.
func Fare(p topology.Price, messages int64, b Bytes) topology.Cost {
	return p.Message*topology.Cost(messages) + p.Gigabyte*topology.Cost(float64(b)/1e9)
}
