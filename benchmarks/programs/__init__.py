"""Programs that the benchmark starts."""
