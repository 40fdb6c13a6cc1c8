"""Figures over many results, such as lifetime DELs and ultimate loads."""
