"""Draws the figures that commands save as pictures."""
