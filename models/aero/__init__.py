"""Rotor aerodynamics."""
