"""Exact solutions for an ideal suspension that settles in a cone."""
