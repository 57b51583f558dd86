"""How the vessel is run: its start, its schedule, its loops and its limits."""
