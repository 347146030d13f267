"""VROOM's JSON: a request as it is written, and as an instance."""
