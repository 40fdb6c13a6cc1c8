"""A test rig that moves the platform."""
