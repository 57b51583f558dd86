"""The planner: a few settings for the next hours that keep every limit."""
