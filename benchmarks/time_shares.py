"""Where a command's time goes: `python benchmarks/time_shares.py run oc3`.

It runs the command with a clock around each phase, and around each call that the compiled loop
makes. The last line that it prints is JSON, with the seconds of each part.
"""

import collections
import contextlib
import json
import time
from collections.abc import Iterator
from typing import Any

seconds = collections.Counter[str]()
_open = [("start-up", time.perf_counter())]  # the phases that have begun, with their last start


@contextlib.contextmanager
def phase(name: str) -> Iterator[None]:
    """The time of a phase inside another counts only for the inner one."""
    outer, since = _open[-1]
    _open.append((name, now := time.perf_counter()))
    seconds[outer] += now - since
    try:
        yield
    finally:
        seconds[name] += (now := time.perf_counter()) - _open.pop()[1]
        _open[-1] = (outer, now)


def clock(owner: Any, method: str, name: str) -> None:
    setattr(owner, method, phase(name)(getattr(owner, method)))


def clock_the_loop(assembly: Any) -> tuple[list[tuple[str, Any]], Any]:
    """Put a stopwatch in place of each hook. It counts the processor's cycles."""
    from llvmlite import ir
    from numba.core import types
    from numba.extending import intrinsic

    from keelwind.solvers.native import Hook, Struct, call, compiled

    @intrinsic
    def cycles(_):
        def generate(context, builder, *_):
            kind = ir.FunctionType(ir.IntType(64), [])
            return builder.call(builder.module.declare_intrinsic(counter, fnty=kind), [])

        counter = "llvm.readcyclecounter"
        return types.int64(), generate

    class Stopwatch(Struct):
        inner: Hook
        count: int

        @compiled
        def run(self, system):
            start = cycles()
            call(self.inner, system)
            self.count += cycles() - start

    loop, watches = assembly.loop, []

    def watched(name: str, hook: Hook) -> Hook:
        watches.append((name, watch := Stopwatch(inner=hook)))
        return Hook().bind(watch.run, assembly.system)

    for method in ("advance", "loads", "report"):
        for name, slot in zip(assembly.with_method(method), getattr(loop, method), strict=True):
            slot.hook = watched("channels" if method == "report" else name, slot.hook)
    loop.assign(move=watched("structure", loop.move), respond=watched("structure", loop.respond))
    return watches, watched


def main() -> None:
    from keelwind import cli
    from keelwind.engine.stepping import run, stepper
    from keelwind.models.wind.field import WindField
    from keelwind.outputs.files.result_writer import ResultWriter

    clock(run, "prepare", "trim")
    clock(run, "WholeTurbine", "start-up")
    clock(WindField, "start", "turbulence")
    for method in ("__init__", "append", "complete"):
        clock(ResultWriter, method, "writing")
    step_through = stepper.Stepper.run

    def timed_run(self: Any, *arguments: Any) -> None:
        with phase("clocks"):
            watches, watched = clock_the_loop(self.assembly)
            self._run = watched("whole", self._run)
        for name, module in self.assembly.with_method("on_pause").items():
            clock(module, "on_pause", f"{name}, between steps")
        with phase("loop"):
            step_through(self, *arguments)
        whole = watches.pop()[1].count
        loop = seconds.pop("loop")
        for name, watch in watches:
            seconds[name] += loop * watch.count / whole
        seconds["integrator"] = loop * (1 - sum(watch.count for _, watch in watches) / whole)
        del seconds["clocks"]

    stepper.Stepper.run = timed_run
    with contextlib.suppress(SystemExit), phase("start-up"):
        cli.main()
    print(json.dumps({name: round(value, 3) for name, value in seconds.most_common()}))


if __name__ == "__main__":
    main()
