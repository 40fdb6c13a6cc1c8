"""Notes when a run first passes a limit of a model, and how far it goes."""

import math

from ...solvers.native import State, Struct, kernel


class Watch(Struct):
    """It watches a value that should stay under `limit`. Negate one that should stay above."""

    limit: float
    first_time: State[float] = math.inf  # at which the value was over the limit (s)
    worst: State[float] = -math.inf  # the greatest value so far

    @property
    def is_passed(self) -> bool:
        return self.first_time < math.inf

    @property
    def opening(self) -> str:
        """Return the words with which its warning starts."""
        return f"At {self.first_time:.6g} s,"


@kernel
def note(watch: Watch, time: float, value: float) -> None:
    watch.worst = max(watch.worst, value)
    if value > watch.limit:
        watch.first_time = min(watch.first_time, time)
