"""Plain typed data that all else shares: sites, travel, the scenario, plans and timetables."""
