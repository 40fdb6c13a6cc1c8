"""Builds the structure and the modules that a case chooses."""
