"""One report for each kind of result. Every table that Bronfeld writes is defined here."""
