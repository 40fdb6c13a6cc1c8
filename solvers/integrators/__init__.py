"""Time integrators, one in each file, behind the contract of `integrator.py`."""
