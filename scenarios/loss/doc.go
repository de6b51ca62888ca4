// Package loss holds the losses ℓ(u, y) of a linear model's prediction u against a label y.
//
// To add one, implement [Loss] and list it in the options of package scenarios. It then
// runs under every algorithm that its [Traits] allow, and its optimum is certified.
package loss
