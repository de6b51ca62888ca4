// Package sliding holds the gradient sliding methods: mtgs and amtgs of Zhang and Jaillet, and dcs
// of Lan, Lee and Zhou.
//
// The constraint that all agents agree is split into blocks K_s X = 0. Each block has a dual agent,
// which is updated on one iteration in r_s and is silent otherwise. Between updates the primal
// agents slide: they take many subgradient steps without talking. The papers minimise the sum
// F = m·f, and so do the formulas here.
package sliding
