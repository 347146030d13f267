"""Results as people take them in: summaries and pictures."""
