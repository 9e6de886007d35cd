"""The verifier, which holds a result's paths against the network and has no logic in common with the solvers."""
