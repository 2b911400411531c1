"""Step 3b: tables to the bank's own rows: positions, banking book, capital and P&L."""
