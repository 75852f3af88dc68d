"""The exchange method: estimated prices, the search on μ, fixings and pivots."""
