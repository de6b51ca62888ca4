// Package lanczos finds the extreme eigenvalues of a symmetric operator from its products with vectors.
//
// It keeps three vectors and does not reorthogonalise. Rounding then makes converged Ritz values
// appear more than once, but one with a small residual still lies that close to an eigenvalue
// (Paige, 1980). The starting vector is fixed, so results are repeatable.
package lanczos
