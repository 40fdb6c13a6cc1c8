"""Analyses other than a run: modes, RAOs, stability, the steady rotor and the air gap."""
