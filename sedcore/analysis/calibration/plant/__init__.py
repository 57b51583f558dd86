"""A plant's recorded signals: cleaned, turned into flows, and checked."""
