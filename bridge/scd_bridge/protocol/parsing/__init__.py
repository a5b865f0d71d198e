"""Topics and payloads to commands."""
