"""Bronfeld's method as published."""
