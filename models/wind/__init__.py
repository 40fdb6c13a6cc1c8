"""The undisturbed wind."""
