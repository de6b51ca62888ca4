package scenarios

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Symbol is a constant of the complexity table.
type Symbol struct {
	Text    string `json:"text"`
	LaTeX   string `json:"latex"`
	Meaning string `json:"meaning"`
	// Value is null without a scenario, and for a constant that each method chooses for itself.
	Value Maybe[float64] `json:"value"`
}

type symbol struct {
	Symbol
	value func(*World) float64
}

func symbols() []symbol {
	define := func(text, latex, meaning string, value func(*World) float64) symbol {
		return symbol{Symbol{Text: text, LaTeX: latex, Meaning: meaning}, value}
	}
	kappa := func(local bool) func(*World) float64 {
		return func(w *World) float64 { c := w.smoothClass(local); return c.L / c.Mu }
	}
	return []symbol{
		define("ε", `\varepsilon`, "the gap to reach", func(w *World) float64 { return w.Stage.Accuracy }),
		define("m", "m", "agents", func(w *World) float64 { return float64(w.problem.Shape().Agents) }),
		define("n", "n", "rows of data", func(w *World) float64 { return float64(w.problem.Shape().Rows) }),
		define("d", "d", "features", func(w *World) float64 { return float64(w.problem.Shape().Features) }),
		define("Δ", `\Delta`, "the most links between two agents; a tree method uses its tree's", func(w *World) float64 {
			p := w.endPace(onRounds)
			return (p.Out + p.Back) / 2
		}),
		define("γ", `\gamma`, "eigengap of I − W, W being the gossip matrix; in mspd, that of the Laplacian", func(w *World) float64 { return w.Stage.Gamma() }),
		define("ρ", `\rho`, "‖W − J‖, J being exact averaging; in feature-pd, the loss's Lipschitz constant",
			func(w *World) float64 { return w.Stage.Rho() }),
		define("λ₂", `\lambda_2`, "second largest eigenvalue of W", func(w *World) float64 { return w.Stage.Spectrum(w.Stage.W()).Max }),
		define("σ", `\sigma`, "(1 + λ₂)/2", func(w *World) float64 { return (1 + w.Stage.Spectrum(w.Stage.W()).Max) / 2 }),
		define("κ_G", `\kappa_G`, "root of the signless Laplacian's largest eigenvalue over the Laplacian's least positive one", nil),
		define("R", "R", "radius of the ball, or a bound on ‖x*‖", func(w *World) float64 { return w.problem.SolutionNorm() }),
		define("‖x*‖", `\|x^*\|`, "norm of the minimiser", func(w *World) float64 { return w.smoothClass(false).Norm }),
		define("L_g", "L_g", "Lipschitz constant of f", func(w *World) float64 { return w.lipschitzClass(false).L }),
		define("L_ℓ", `L_\ell`, "root mean square of the Lipschitz constants of the f_i", func(w *World) float64 { return w.lipschitzClass(true).L }),
		define("L", "L", "largest Lipschitz constant of an f_i", func(w *World) float64 {
			known := w.problem.Lipschitz()
			return slices.Max(known.Local) + w.lipschitzClass(false).L - known.Global
		}),
		define("g", "g", "bound on the distance between two agents' subgradients", func(w *World) float64 { return w.similarClass(false).G }),
		define("μ", `\mu`, "strong convexity of f", func(w *World) float64 { return w.problem.Curvature().Mu }),
		define("L_max", `L_{\max}`, "largest smoothness of an f_i", func(w *World) float64 { return w.smoothClass(true).L }),
		define("κ", `\kappa`, "smoothness of f over μ", kappa(false)),
		define("κ_ℓ", `\kappa_\ell`, "largest smoothness of an f_i over the least strong convexity of one", kappa(true)),
		define("κ_avg", `\kappa_{\mathrm{avg}}`, "mean smoothness of the f_i over their mean strong convexity", func(w *World) float64 {
			known := w.problem.Curvature()
			return floats.Sum(known.LocalL) / floats.Sum(known.LocalMu)
		}),
		define("β", `\beta`, "largest distance of an agent's Hessian from that of f", func(w *World) float64 { return w.problem.Similarity() }),
		define("r̄", `\bar r`, "weighted mean of the blocks' update periods", nil),
		define("A", "A", "the blocks' dissimilarities, each times its condition number, summed", nil),
		define("M", "M", "twice the bound on a local subgradient", nil),
		define("D", "D", "mR²/2; in feature-pd, the Laplacian's largest eigenvalue", nil),
		define("χ", `\chi`, "spectral norm of the data", func(w *World) float64 { return w.problem.Linear().Norm }),
		define("S", "S", "√(1 + 2χ²/δ²), where δ is the Laplacian's least positive eigenvalue", nil),
		define("H", "H", "local steps between two averages", nil),
	}
}

// symbolsOf returns the symbols that the rows' formulas use.
func symbolsOf(rows ...[]ComplexityRow) []symbol {
	var formulas strings.Builder
	for _, row := range slices.Concat(rows...) {
		formulas.WriteString(row.Rounds.Text + " " + row.Calls.Text + " ")
	}
	// Long names are struck out first, so that L_g does not count as L and g.
	all := symbols()
	longestFirst := slices.SortedStableFunc(slices.Values(all), func(a, b symbol) int { return len(b.Text) - len(a.Text) })
	left := strings.NewReplacer("ln", " ", "max(", " ", "min(", " ").Replace(formulas.String())
	var used []string
	for _, s := range longestFirst {
		if strings.Contains(left, s.Text) {
			used, left = append(used, s.Text), strings.ReplaceAll(left, s.Text, " ")
		}
	}
	return slices.DeleteFunc(all, func(s symbol) bool { return !slices.Contains(used, s.Text) })
}
