"""What a trainee and an instructor see of a shift."""
