"""The figures of the returns: the open position by day, and COREP's cells."""
