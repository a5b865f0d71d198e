"""Content fitted to the width of a display."""
