"""The editor's two pictures as plain data, and what a gesture on them does to the draft."""
