"""Frames, dicts and lists, as a program gives them, checked and turned into a plan's arrays."""
