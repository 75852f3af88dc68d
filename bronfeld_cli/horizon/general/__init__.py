"""Periods in the general model: for operations, limits that bind and rules, and for `export`."""
