"""Storage and background jobs for the dashboard."""
