"""The answers of sweeps, searches and upsets."""
