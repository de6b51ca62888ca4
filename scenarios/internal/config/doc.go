// Package config reads a scenario's text into a checked and fully typed [Scenario].
//
// It opens no file and draws no random number. What only the network or the data can tell,
// such as whether a node exists, is checked when the world is built, so values keep the place
// where they were written. Every error is an *input.Error.
package config
