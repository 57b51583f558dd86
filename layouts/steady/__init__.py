"""The Steady state, Capacity and Design pages."""
