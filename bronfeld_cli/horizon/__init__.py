"""Planning over periods, with stock carried forward. It stands above the one-period engine."""
