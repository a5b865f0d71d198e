"""Real processes on loopback, for the tests, the benchmark and the dashboard demo."""
