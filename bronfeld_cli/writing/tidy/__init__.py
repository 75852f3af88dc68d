"""A plan as standard tables, and those as a workbook or as the CSV files of a folder."""
