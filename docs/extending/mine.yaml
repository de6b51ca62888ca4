version: 1
network: {kind: ring, nodes: 8, latency: 10ms}
problem: {loss: pseudo-huber, data: {kind: normal, rows: 50, features: 10}, l2: 0.01}
algorithms: [exact-diffusion, extra, nids]
stop: {epsilon: 1e-6}
