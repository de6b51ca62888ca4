package bounds

import (
	"errors"
	"fmt"
	"math"
)

// Smooth is the class of L-smooth and Mu-strongly convex functions whose minimiser has a given norm.
type Smooth struct {
	Mu, L    float64
	Norm     float64 // ‖x*‖
	Features int
}

// ErrNotStronglyConvex is the error of a bound on a Smooth class whose Mu is 0.
var ErrNotStronglyConvex = errors.New("the problem is not strongly convex")

// decay is a theorem of the form gap ≥ (μ/2)‖x*‖²·(1 − constant/√κ)^(1 + spent/step).
type decay struct {
	Smooth
	kappa          string // what L/μ is called
	constant, step float64
	share          float64 // of κ that the instance's mean function is sure to have
}

// anyNetwork starts at the place from which a crossing and a call take longer, so that any
// number of them takes at least their mean each.
func (c Smooth) anyNetwork(p Pace) decay {
	return decay{c, "κ", 4, (p.Out + p.Back + p.Near + p.Far) / 2, 1}
}

// Gap returns the least gap on the class's hardest problem once so much has been spent:
//
//	(μ/2)‖x*‖²·(1 − 4/√κ)^(1 + spent/step)
//
// where step is the mean of a crossing and a call. The error says if κ is not above 16,
// or if the hardest problem needs more features than there are.
func (c Smooth) Gap(p Pace, spent float64) (float64, error) {
	d := c.anyNetwork(p)
	if err := d.check(); err != nil || d.step == 0 {
		return 0, err
	}
	left := math.Exp(d.rate() * (1 + spent/d.step))
	return d.start() * left, d.fits(math.Floor(1+spent/d.step), left)
}

// Least returns what must be spent before Gap is at most epsilon.
func (c Smooth) Least(p Pace, epsilon float64) (float64, error) {
	return c.anyNetwork(p).least(epsilon)
}

// GossipRounds returns the rounds that gossip needs to reach epsilon on the worst network of
// eigengap gamma. Mu and L are then the extremes of the local constants, and κ must be above 256.
func (c Smooth) GossipRounds(gamma, epsilon float64) (float64, error) {
	return decay{c, "κ_ℓ", 16, 1 / (3 * math.Sqrt(gamma)), 0.5}.least(epsilon)
}

// Order returns √κ·ln(1/ε) times the mean of a crossing and a call.
func (c Smooth) Order(p Pace, epsilon float64) (float64, error) {
	return c.order(c.L, 1/epsilon, c.anyNetwork(p).step)
}

// SimilarOrder returns √((β/μ)/(1−ρ))·ln(μ‖x*‖²/ε): the order of the rounds of gossip when the local
// Hessians are within beta of their mean (Tian, Scutari, Cao and Gasnikov 2022, Theorem 7).
func (c Smooth) SimilarOrder(beta, rho, epsilon float64) (float64, error) {
	return c.order(beta, c.Mu*c.Norm*c.Norm/epsilon, 1/math.Sqrt(1-rho))
}

func (c Smooth) order(curvature, fall, step float64) (float64, error) {
	if c.Mu <= 0 {
		return 0, ErrNotStronglyConvex
	}
	return step * math.Sqrt(curvature/c.Mu) * max(0, math.Log(fall)), nil
}

func (d decay) check() error {
	switch {
	case d.Mu <= 0:
		return ErrNotStronglyConvex
	case d.L/d.Mu <= d.constant*d.constant:
		return fmt.Errorf("the theorem needs %s above %g, and it is %.3g", d.kappa, d.constant*d.constant, d.L/d.Mu)
	}
	return nil
}

func (d decay) start() float64 { return d.Mu / 2 * d.Norm * d.Norm }

func (d decay) rate() float64 { return math.Log1p(-d.constant * math.Sqrt(d.Mu/d.L)) }

func (d decay) least(epsilon float64) (float64, error) {
	if err := d.check(); err != nil {
		return 0, err
	}
	left := epsilon / d.start()
	steps := math.Log(left)/d.rate() - 1
	if !(steps > 0) || d.step == 0 {
		return 0, nil
	}
	return steps * d.step, d.fits(math.Ceil(steps), left)
}

// fits checks that the theorem, which is stated in infinite dimension, holds in this one. The
// instance has x*_k = q^k, and the coordinates after those found must hold that share of ‖x*‖².
func (d decay) fits(found, share float64) error {
	root := math.Sqrt(d.share * d.L / d.Mu)
	q, features := (root-1)/(root+1), float64(d.Features)
	if end := math.Pow(q, 2*features); found >= features || (math.Pow(q, 2*found)-end)/(1-end) < share {
		return tooFewFeatures(d.Features)
	}
	return nil
}
