"""What happened in a run, and how runs differ."""
