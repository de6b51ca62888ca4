// Package bounds evaluates lower bounds on distributed convex optimisation.
//
// Every bound rests on one argument: a function is split between two places so that each new
// coordinate of the solution takes a crossing from one to the other, or an oracle call. A [Pace]
// says what those take in some unit, so the same formula bounds time, rounds and oracle calls.
//
// [Lipschitz] and [Smooth] bound the hardest problem of a class; [Pace.Relay] bounds one instance.
// The theorems are those of Scaman, Bach, Bubeck, Lee and Massoulié: "Optimal algorithms for
// non-smooth distributed optimization in networks" (2018) and "Optimal convergence rates for
// convex distributed optimization in networks" (2019).
package bounds
