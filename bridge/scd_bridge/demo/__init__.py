"""The demo: an embedded broker, a bridge with simulated modules, and a terminal view."""
