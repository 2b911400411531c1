"""VaR and expected shortfall: the methods are in `methods/`, and what they share is here."""
