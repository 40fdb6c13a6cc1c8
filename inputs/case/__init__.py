"""The case format: its schema, and how a case is read, checked and written."""
