"""Programs that the benchmark starts, all on one Python."""
