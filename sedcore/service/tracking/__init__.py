"""Follows plants on the server: their readings, where those come from, and their tracked states."""
