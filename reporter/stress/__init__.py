"""Losses that history does not hold, and what they do to capital."""
