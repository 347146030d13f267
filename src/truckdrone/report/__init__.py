"""Results as people take them in: pictures, pages and sheets."""
