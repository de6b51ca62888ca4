// Package dataset reads or draws a table of labelled rows and deals it to the agents.
//
// There are three steps: Read or Generate gives a Table, Prepare fits its labels to the loss and
// scales its features, and Deal splits it. No step changes the Table it is given, so one reading
// can serve many runs. Every error blames the user's input, and names keys as a scenario spells them.
package dataset
