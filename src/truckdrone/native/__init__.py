"""The border with our C: a problem as a .drone file, plans as tours, and the calls of the annealer and LKH-3."""
