"""The pages of Steady state."""
