// Package version names this release.
package version

// Number is the release. Stored results carry it.
const Number = "0.1.0"

// Program is the name and release, as --version prints them.
const Program = "tausim " + Number
