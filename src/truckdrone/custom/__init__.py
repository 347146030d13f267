"""A user's own rules. Code gets here only by being named in a call; no file that truckdrone reads can name any."""
