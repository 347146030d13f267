"""Many solves at once: benchmarks, sweeps, and the size of a fleet."""
