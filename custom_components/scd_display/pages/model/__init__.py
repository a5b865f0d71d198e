"""Plain data, and its storage."""
