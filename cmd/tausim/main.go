// Tausim simulates distributed optimisation algorithms on a network and compares what they
// take and cost. Run "tausim help" for its commands.
package main

import "github.com/tausim/tausim/cmd/tausim/cli"

func main() { cli.Main(cli.Extensions{}) }
