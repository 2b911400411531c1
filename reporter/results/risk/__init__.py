"""The records of measured risk: statistics, VaR, its parts and its uncertainty."""
