"""The running plant, and which plants are followed."""
