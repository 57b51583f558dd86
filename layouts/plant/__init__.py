"""The pages of My plant."""
