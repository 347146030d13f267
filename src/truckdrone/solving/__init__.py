"""The three stages, generate, run and close; and `solve`, with the course of its search."""
