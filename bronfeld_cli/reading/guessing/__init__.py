"""All that reads a layout or a heading by its look."""
