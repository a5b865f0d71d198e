"""The configuration file: its text, its meaning, and a new one."""
