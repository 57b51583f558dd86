"""What a thickener can do in steady running: admissibility, capacity, sizing and the state point."""
