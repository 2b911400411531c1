"""Holds each day's VaR against the next day's P&L, and ranks the methods."""
