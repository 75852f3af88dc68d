"""The solvers and their checks. Nothing here reads, writes or prints."""
