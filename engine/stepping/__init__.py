"""The time loop, the choice of the time step, and how a run fails or is interrupted."""
