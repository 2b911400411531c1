"""Limits on open positions and on VaR, checked on every day of the month."""
