"""Turbine controllers and the pitch actuator."""
