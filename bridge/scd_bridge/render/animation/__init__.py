"""Laid-out content as frames over time: scrolling, blinking and the steps of a reading."""
