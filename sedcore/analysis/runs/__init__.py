"""What a run shows: its verdict, its key figures, its accuracy, and how it differs from others."""
