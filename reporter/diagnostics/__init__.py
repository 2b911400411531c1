"""What the moves look like: statistics, correlations and tests of normality."""
