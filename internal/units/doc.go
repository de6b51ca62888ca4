// Package units reads quantities as people write them ("40ms", "1 Gbit/s", "120 km")
// and prints them to three significant digits.
//
// Each Parse function takes the unit of a bare number; the Unit functions read such a
// unit by name. Quantities are finite and never negative.
package units
