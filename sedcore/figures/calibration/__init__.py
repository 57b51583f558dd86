"""Charts of cylinder fits and replays."""
