// Package input is the boundary to users' files: opening and decoding them, splitting
// delimited text, reading numbers and names, the limits, and the error that blames the input.
package input
