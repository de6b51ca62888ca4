package events

// Seconds is a moment or a length of simulated time.
type Seconds float64
