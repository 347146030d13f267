"""The annealer and LKH-3 as Python calls them, and what becomes of their answers."""
