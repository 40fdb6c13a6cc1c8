"""The case schema, the built-in cases and readers of other programs' files."""
