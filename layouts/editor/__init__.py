"""The scenario editor, its library and its importer."""
