"""The market-risk charge by both approaches, and capital adequacy."""
