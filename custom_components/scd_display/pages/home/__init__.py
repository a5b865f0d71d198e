"""What we know about entities."""
