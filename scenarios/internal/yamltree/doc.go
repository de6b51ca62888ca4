// Package yamltree reads YAML into a small tree that remembers where each value was written,
// changes values by dotted path, and writes the tree back.
//
// Scalars stay text until a reader asks for a number or a flag, so the node name 010 and the
// country NO mean what they say. Trees are immutable and may share nodes.
package yamltree
