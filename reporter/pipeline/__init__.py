"""The order of the stages: for one bank's two books, and for a sector."""
