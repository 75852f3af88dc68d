"""Plans that are read exactly: standard tables, and the mapping files that make them.

    a folder or a workbook → sheets.py ┐
    a mapping file → mapping/          ┴→ a Table each → building.py → Plan

Nothing here imports the guessing reader.
"""
