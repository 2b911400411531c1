"""Step 2: a grid to a table of dates, numbers and texts under known column names."""
