package topology

import (
	"math"

	"github.com/tausim/tausim/events"
)

// Kilometres is a length on the ground.
type Kilometres float64

const earthRadius Kilometres = 6371.0088 // the mean radius

const lightSpeed = 299792.458 // in a vacuum, km/s

// GreatCircle returns the distance over a spherical Earth between two places
// given as longitude (X) and latitude (Y) in degrees.
func GreatCircle(a, b Place) Kilometres {
	const radians = math.Pi / 180
	north, east := math.Sin((b.Y-a.Y)*radians/2), math.Sin((b.X-a.X)*radians/2)
	haversine := north*north + math.Cos(a.Y*radians)*math.Cos(b.Y*radians)*east*east
	return 2 * earthRadius * Kilometres(math.Asin(math.Sqrt(min(max(haversine, 0), 1))))
}

// FibreDelay returns the time that light takes through this much fibre, at two
// thirds of its speed in a vacuum: about 5 µs per kilometre.
func FibreDelay(length Kilometres) events.Seconds {
	return events.Seconds(length / (lightSpeed * 2 / 3))
}
