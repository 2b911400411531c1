"""What the public functions do from start to end: build, verify, render again, plain series."""
