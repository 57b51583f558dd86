"""Follows a running plant through its readings, and forecasts its next hours."""
