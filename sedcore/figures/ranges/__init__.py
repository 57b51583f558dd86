"""Ranges as bands on charts."""
