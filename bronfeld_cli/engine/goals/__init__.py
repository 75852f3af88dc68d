"""The goals other than the most sets, and shared limits. docs/goals.md describes the method."""
