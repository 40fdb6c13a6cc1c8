"""Finds the equilibrium, sets the initial state and develops a free wake."""
