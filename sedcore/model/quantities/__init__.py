"""Numbers, units and concentrations, as people type them and in SI."""
