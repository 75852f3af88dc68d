"""What becomes of the time that μ does not need."""
