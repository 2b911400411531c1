"""`reporter serve`: the monthly routine in a browser. The project's folder is its only state."""
