"""A model of the chip at its pins, a board and pictures of such chips, and the wiring test."""
