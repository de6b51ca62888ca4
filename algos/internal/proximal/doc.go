// Package proximal solves the problems that an agent meets inside an iteration: the proximal map
// of the shared term r, and the minimisation of its own f_i plus a quadratic and r.
package proximal
