"""The chip: its parts and instructions, the bytes between two frames, and a model of it."""
