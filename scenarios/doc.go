// Package scenarios turns a scenario file into results: it reads and checks the file, builds
// the network and the problem, certifies the optimum, and runs every algorithm on them.
//
// Equal input gives an equal [Result], whatever the number of workers. Its JSON form is what
// "tausim run --format json" prints. docs/scenarios.md describes the file.
package scenarios
