// Package problem poses the objectives f = (1/m)Σf_i + r that scenarios describe: a loss on
// data, consensus, and the hard instances behind the lower bounds. Each comes with its
// oracles, the constants that algorithms assume, and a certified optimum.
package problem
