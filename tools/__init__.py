"""Scripts that make files of this project again."""
