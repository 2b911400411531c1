"""Step 1: a file's bytes, in any format, to a grid of cells."""
