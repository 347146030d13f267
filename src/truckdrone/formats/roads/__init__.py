"""Road matrices: as tables, and as the replies of routing services."""
