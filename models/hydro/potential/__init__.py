"""The hull in potential flow: radiation, and wave loads of the first and second order."""
