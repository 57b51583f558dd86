"""A tracked plant in words."""
