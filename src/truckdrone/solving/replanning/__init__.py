"""A new plan for a day that has begun, or an edit of one that has not."""
