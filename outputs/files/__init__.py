"""Writes and reads result files."""
