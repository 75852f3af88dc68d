"""What a cell holds, whatever file it came from."""
