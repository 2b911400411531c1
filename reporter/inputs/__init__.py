"""What `load` hands to the stages: clean, typed, and with nothing after the as-of date."""
