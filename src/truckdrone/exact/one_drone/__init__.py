"""The least makespan of one truck and one drone, by ever tighter relaxations; docs/architecture.md has the method."""
