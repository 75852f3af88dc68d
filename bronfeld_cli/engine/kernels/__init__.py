"""Array kernels. `engine.jit` states what they may do, and runs them as Python or compiled."""
