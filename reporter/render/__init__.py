"""Documents from `Results` alone. No risk arithmetic is done here."""
