"""The pages of Simulate."""
