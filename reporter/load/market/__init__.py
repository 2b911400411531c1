"""Step 3a: tables of quotes to the prices, curves and rates that the books need."""
