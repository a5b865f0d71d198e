"""Characters and icons as dots."""
