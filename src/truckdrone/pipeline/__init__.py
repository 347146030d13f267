"""The three stages, generate, run and close, and `solve`, which strings them together."""
