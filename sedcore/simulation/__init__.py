"""Drives the solver through a scenario: saved state and results."""
