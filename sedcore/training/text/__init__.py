"""A shift's findings in words, in the reader's units and language."""
