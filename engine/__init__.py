"""Assembles a case into a running system, and analyses it."""
