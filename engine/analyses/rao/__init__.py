"""Response amplitude operators of the parked turbine, in the frequency and the time domain."""
