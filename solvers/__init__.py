"""Numerics that know nothing of turbines."""
