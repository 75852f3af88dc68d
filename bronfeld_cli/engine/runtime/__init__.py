"""The clock, the trace, and the two ways to run a kernel. Nothing here imports a kernel."""
