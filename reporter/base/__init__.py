"""What any stage may use: array types, the matching of names, an optimiser, and processes."""
