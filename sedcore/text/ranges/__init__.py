"""Answers with their ranges, in words."""
