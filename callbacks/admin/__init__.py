"""Signing in, and administration."""
