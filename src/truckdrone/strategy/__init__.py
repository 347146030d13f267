"""What to try on a problem: whether it can be solved at all, where to start, and which searches suit it."""
