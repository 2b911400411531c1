"""What `report.toml` and the rulebooks may say."""
