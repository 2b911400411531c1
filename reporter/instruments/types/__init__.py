"""One file for each type of instrument."""
