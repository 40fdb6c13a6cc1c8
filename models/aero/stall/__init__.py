"""Unsteady aerodynamics and dynamic stall of a blade's sections."""
