"""keelwind."""
