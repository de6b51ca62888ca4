// Package smooth holds the decentralised and centralised methods for smooth problems that newer
// ones are compared with: single-loop primal methods, methods that solve a local problem,
// accelerated primal methods, and methods on a spanning tree.
//
// In the comments a capital letter is one vector for each agent, G(X) gives agent i its ∇f_i(x_i),
// W is the gossip matrix, Q = I − W and V = (I + W)/2. Every vector starts at 0.
package smooth
