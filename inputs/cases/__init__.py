"""The built-in cases, as commented YAML files."""
