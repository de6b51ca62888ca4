# As tausim 0.1.0 ran it.
version: 1
network: {kind: path, nodes: 2}
problem: {kind: consensus, features: 1}
algorithms: [gossip]
stop: {epsilon: 1e-6}
sweep: {vary: {network.nodes: [2, 3]}}
