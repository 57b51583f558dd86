"""Steady states, capacity and design, in words."""
