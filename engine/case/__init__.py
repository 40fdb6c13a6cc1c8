"""From a file to a resolved case: loading, sizing, provenance and conversion."""
