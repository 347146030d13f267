"""The three stages, generate, run and close, and `solve`, which does them all."""
