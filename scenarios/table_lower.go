package scenarios

import (
	"errors"
	"math"

	"github.com/tausim/tausim/costmodel/bounds"
	"github.com/tausim/tausim/sim"
)

// What a row needs to be strongly convex.
const (
	ofTheMean = "f"
	ofEach    = "each f_i"
)

// lowerRow is a lower bound of the complexity table, with the means to evaluate it.
type lowerRow struct {
	ComplexityRow
	rounds, calls func(w *World, epsilon float64) (float64, error)
}

func lowerRows() []lowerRow {
	const (
		scaman18 = "Scaman, Bach, Bubeck, Lee and Massoulié 2018, Theorem "
		scaman19 = "Scaman, Bach, Bubeck, Lee and Massoulié 2019, Theorem "
		arjevani = "Arjevani and Shamir 2015, as quoted by Zhang and Jaillet"
		logText  = "·ln(1/ε)"
		logLaTeX = `\,\ln(1/\varepsilon)`
	)
	power := func(text, latex string, p float64) Expression { return Expression{Text: text, LaTeX: latex, Power: p} }
	root := func(text, latex string) Expression {
		return Expression{Text: text + logText, LaTeX: latex + logLaTeX, Logs: 1}
	}
	type value = func(*World, float64) (float64, error)
	// A gossip round carries news about √γ of the way across the worst network.
	crossing := func(w *World, gossip bool) bounds.Pace {
		if gossip {
			return bounds.Pace{Out: 2 / math.Sqrt(w.Stage.Gamma())}
		}
		return w.endPace(onRounds)
	}
	rough := func(gossip, calls bool) value {
		return func(w *World, epsilon float64) (float64, error) {
			if calls {
				return w.lipschitzClass(gossip).Order(bounds.Pace{Near: 1}, epsilon), nil
			}
			return w.lipschitzClass(gossip).Order(crossing(w, gossip), epsilon), nil
		}
	}
	smooth := func(gossip, calls bool) value {
		return func(w *World, epsilon float64) (float64, error) {
			if calls {
				return w.smoothClass(gossip).Order(bounds.Pace{Near: 1, Far: 1}, epsilon)
			}
			return w.smoothClass(gossip).Order(crossing(w, gossip), epsilon)
		}
	}
	similar := func(stronglyConvex bool) value {
		return func(w *World, epsilon float64) (float64, error) {
			return w.similarClass(stronglyConvex).Order(epsilon), nil
		}
	}
	return []lowerRow{
		{ComplexityRow{
			Name: "any method", Class: "Lipschitz", Source: scaman18 + "2",
			Rounds: power("Δ·RL_g/ε", `\Delta RL_g/\varepsilon`, 1), Calls: power("(RL_g/ε)²", `(RL_g/\varepsilon)^2`, 2),
		}, rough(false, false), rough(false, true)},
		{ComplexityRow{
			Name: "by gossip", Class: "Lipschitz", Source: scaman18 + "3",
			Rounds: power("RL_ℓ/(ε√γ)", `RL_\ell/(\varepsilon\sqrt{\gamma})`, 1), Calls: power("(RL_ℓ/ε)²", `(RL_\ell/\varepsilon)^2`, 2),
		}, rough(true, false), rough(true, true)},
		{ComplexityRow{
			Name: "any method", Class: "Lipschitz", UsesSimilarity: true, Source: arjevani,
			Rounds: power("gR/ε", `gR/\varepsilon`, 1),
		}, similar(false), nil},
		{ComplexityRow{
			Name: "any method", Class: "Lipschitz", StronglyConvex: ofTheMean, UsesSimilarity: true, Source: arjevani,
			Rounds: power("g/√(με)", `g/\sqrt{\mu\varepsilon}`, 0.5),
		}, similar(true), nil},
		{ComplexityRow{
			Name: "any method", Class: "smooth", StronglyConvex: ofTheMean, Source: scaman19 + "12",
			Rounds: root("Δ√κ", `\Delta\sqrt{\kappa}`), Calls: root("√κ", `\sqrt{\kappa}`),
		}, smooth(false, false), smooth(false, true)},
		{ComplexityRow{
			Name: "by gossip", Class: "smooth", StronglyConvex: ofEach, Source: scaman19 + "17",
			Rounds: root("√(κ_ℓ/γ)", `\sqrt{\kappa_\ell/\gamma}`), Calls: root("√κ_ℓ", `\sqrt{\kappa_\ell}`),
		}, smooth(true, false), smooth(true, true)},
		{ComplexityRow{
			Name: "by gossip", Class: "smooth", StronglyConvex: ofTheMean, UsesSimilarity: true,
			Source: "Tian, Scutari, Cao and Gasnikov 2022, Theorem 7",
			Rounds: Expression{Text: "√((β/μ)/(1−ρ))·ln(μ‖x*‖²/ε)", LaTeX: `\sqrt{(\beta/\mu)/(1-\rho)}\,\ln(\mu\|x^*\|^2/\varepsilon)`, Logs: 1},
		}, func(w *World, epsilon float64) (float64, error) {
			return w.smoothClass(false).SimilarOrder(w.problem.Similarity(), w.Stage.Rho(), epsilon)
		}, nil},
	}
}

// in returns the row with its values in a world, or the reason why it does not apply there.
func (l lowerRow) in(w *World) ComplexityRow {
	row := l.ComplexityRow
	if err := l.check(w); err != nil {
		row.Reason = err.Error()
		return row
	}
	row.Rounds.Value, row.Rounds.Reason = formula(func() (float64, error) {
		if w.problem.Shape().Agents == 1 {
			return 0, errAlone
		}
		return l.rounds(w, w.Stage.Accuracy)
	}).evaluate()
	if l.calls != nil {
		row.Calls.Value, row.Calls.Reason = formula(func() (float64, error) { return l.calls(w, w.Stage.Accuracy) }).evaluate()
	}
	return row
}

func (l lowerRow) check(w *World) error {
	shape := w.problem.Shape()
	switch {
	case shape.Blocks != nil:
		return errByFeatures
	case l.Class == "smooth" && !shape.Smooth:
		return errors.New("the problem is not smooth")
	case l.Class != "smooth" && w.stop.Metric == sim.Distance:
		return errDistance
	case l.StronglyConvex != "" && w.smoothClass(l.StronglyConvex == ofEach).Mu <= 0:
		return bounds.ErrNotStronglyConvex
	}
	return nil
}
