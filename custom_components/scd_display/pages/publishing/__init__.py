"""Keeping the bridge's pages current."""
