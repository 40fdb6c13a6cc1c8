"""Reads the wind, wave and hydrodynamic files of other programs."""
