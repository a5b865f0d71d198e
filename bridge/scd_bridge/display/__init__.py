"""The state of one display, and the scheduler that decides what it shows."""
