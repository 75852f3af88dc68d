"""The general model, and HiGHS in a process of its own."""
