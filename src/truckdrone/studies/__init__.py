"""Solving many problems: `bench`, `sweep`, `fleet` and `front`."""
