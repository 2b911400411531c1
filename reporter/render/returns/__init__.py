"""The returns: COREP's market-risk part, and the open position day by day."""
