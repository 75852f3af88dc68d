"""Drafting a mapping file from what the guessing reader understood of a plan.

survey.py lists the tables. selects.py turns the cells of one meaning into SQL, and queries.py
puts those together. draft.py runs the result and compares it with the plan, by comparing.py,
before text.py lets it claim anything.
"""
