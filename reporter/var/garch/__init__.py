"""AR-GARCH and GJR models: their likelihood, fitting, filtering and forecasts."""
