"""A material from cylinder tests."""
