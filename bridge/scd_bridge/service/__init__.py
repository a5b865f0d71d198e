"""The running bridge: its loop, its state file, and its place under systemd."""
