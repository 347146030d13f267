"""The answer to a request in VROOM's JSON."""
