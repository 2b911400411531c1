"""The five papers, recomputed. Their way of doing a thing lives only here, and nowhere upstream."""
