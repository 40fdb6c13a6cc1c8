"""Response amplitude operators (RAOs) of the parked turbine, in the frequency or time domain."""
