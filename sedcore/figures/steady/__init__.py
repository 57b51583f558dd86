"""Charts of steady states and designs."""
