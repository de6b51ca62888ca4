// Package netfile reads a network from a file: GML, GraphML, node-link JSON, DOT, an edge
// list, or a table of latencies as a CSV matrix, CSV pairs or nested JSON. Any of them may
// be compressed with gzip or bzip2.
//
// Files rarely say what their numbers mean. Each assumption that [Read] makes is reported
// in [Result].Notes, with the scenario key that overrides it; [Options] has a field for each key.
package netfile
