"""The only code that reads users' files: bytes, to grids of cells, to clean tables."""
