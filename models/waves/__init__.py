"""Waves and current."""
