"""VaR and expected shortfall. Each method is one file, and `methods.py` is their table."""
