"""From a sheet of cells to named numbers: one module for each layout."""
