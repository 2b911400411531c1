"""FRTB's standardised approach, in Basel's version (MAR20 to MAR23)."""
