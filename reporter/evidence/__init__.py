"""The bundle: documents, results, and the inputs that they came from."""
