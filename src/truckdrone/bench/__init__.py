"""Many cases at once, compared with reference values."""
