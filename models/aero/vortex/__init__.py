"""The free-wake models: a lifting line and a vortex lattice."""
