"""The files of the published benchmark sets, a reader for each."""
