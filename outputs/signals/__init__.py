"""Statistics, spectra and fatigue of the channels of one result."""
