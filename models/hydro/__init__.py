"""Water loads on the hull."""
