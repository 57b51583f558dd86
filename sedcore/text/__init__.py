"""Findings as whole sentences, in the reader's units and language. Its folders follow those of analysis."""
