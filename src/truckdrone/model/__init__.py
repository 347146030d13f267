"""Plain typed data that every family shares: sites, travel, plans and timetables."""
