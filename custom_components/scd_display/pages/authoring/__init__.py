"""Making and checking a page, for both the dialog and the editor."""
