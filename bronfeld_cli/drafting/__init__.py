"""Drafting a mapping file from what a reader understood of a plan.

survey.py     lists the tables of the plan's files, as inputs
selects.py    turns the cells of one meaning into SQL, with rows.py and values.py
tables.py     sorts those into tables, for queries.py; outlines.py stands in for the rest
draft.py      runs the result, and has comparing.py hold it against the plan
text.py       writes it
"""
