"""The market-risk charge by each approach, and capital adequacy."""
