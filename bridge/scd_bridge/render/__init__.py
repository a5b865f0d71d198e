"""Content to frames: the font, text layout, widgets and motion."""
