"""The course of a search: which engines run when, from which starts, and on how many workers."""
