"""Mapping files, which say in SQL how a plant's own exports make the standard tables.

    file.py → inputs.py → database.py, which runs child.py → results.py → a Table each

`causes.py` traces a fault in a query or in its result back to a cell. `order.py` makes a rerun
give the same result.
"""
