"""Steady states, and the duty that a scenario settles down to."""
