"""Turns positions into exposures to risk factors, day by day."""
