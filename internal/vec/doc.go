// Package vec holds the vector arithmetic of algorithms and oracles.
//
// Vectors given to one function must have the same length, or it panics. dst may be any of
// the inputs, but must not overlap one at an offset. Nothing allocates.
//
// On amd64 processors with AVX2 and FMA the kernels are assembly. Elsewhere, and under the
// build tag purego, each is replaced by its twin in portable.go. The two agree to rounding.
// Either gives the same bits for the same numbers, wherever they lie in memory.
package vec
