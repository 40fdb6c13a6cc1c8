"""The compiled time loop. It knows the modules only by the addresses of their methods."""

from numpy import uint64

from ...models.contract.module import Module
from ...models.contract.system import System
from ...solvers.integrators.runge_kutta import STAGES, Variable, finish_stage, stage_time
from ...solvers.native import Array1, Hook, Singles2, State, Struct, Table, call, compiled, kernel

RUNNING, FINISHED, FAULT, NOT_FINITE, OUT_OF_RANGE = range(5)


class Slot(Struct):
    """One method of one module."""

    hook: Hook
    every: int = 1  # steps between calls; for `advance`


class ModuleReference(Struct):
    module: Module


class ChannelSource(Struct):
    source: Array1  # of one element
    scale: float


class Loop(Struct):
    move: Hook
    respond: Hook
    settle: Table[Slot]
    advance: Table[Slot]
    loads: Table[Slot]
    report: Table[Slot]
    sense: Table[Slot]  # the reports that a controller needs at every step
    command: Table[Slot]  # the `advance` of the controller and of the drives that obey it
    modules: Table[ModuleReference]
    states: Table[Variable]
    ranges: Array1  # a state that leaves its range has diverged
    settling: bool

    step: State[int]
    is_evaluated: State[bool]  # the modules have advanced to this step, and its rates are known
    is_commanded: State[bool]  # the controller's demands have changed since that evaluation
    stop_at: int  # the loop returns to Python once this step is evaluated
    last_step: int
    outcome: State[int]
    culprit: State[int]  # the module or the state that the outcome is about

    channels: Table[ChannelSource]
    steps_per_row: int
    block: Singles2  # indexed [channel, row]
    rows: int

    @compiled
    def evaluate(self, system: System) -> None:
        """Find the loads and the rates for the present state, without stepping anything."""
        call(self.move, system)
        if self.settling:
            _call_all(self.settle, system)
        _call_all(self.loads, system)
        call(self.respond, system)

    @compiled
    def run(self, system: System) -> None:
        """Step until there is an outcome, the block is full, or Python is due.

        Unless a module has asked for a pause, the loop stops with the present step evaluated.
        """
        system.pause = False
        while self.outcome == RUNNING and not system.pause:
            if not self.is_evaluated:
                _open_step(self, system)
            elif self.step >= self.stop_at or self.rows >= self.block.shape[1]:
                return
            else:
                _take_step(self, system)


@kernel
def _open_step(loop: Loop, system: System) -> None:
    system.time = loop.step * system.time_step
    call(loop.move, system)
    _advance(loop, system)
    _call_all(loop.loads, system)
    call(loop.respond, system)
    loop.is_evaluated = True
    if _has_fault(loop) or _has_diverged(loop) or loop.step % loop.steps_per_row:
        return
    _call_all(loop.report, system)
    if not _has_fault(loop):
        _record(loop)
        if loop.step >= loop.last_step:
            loop.outcome = FINISHED


@kernel
def _take_step(loop: Loop, system: System) -> None:
    for stage in range(STAGES):
        if stage or loop.is_commanded:
            system.time = (loop.step + stage_time(stage)) * system.time_step
            call(loop.move, system)
            if stage == 0:
                system.elapsed, loop.is_commanded = 0.0, False
                _call_all(loop.command, system)
            _call_all(loop.loads, system)
            call(loop.respond, system)
            if _has_fault(loop) or _has_diverged(loop):
                return
        if stage == STAGES - 1:  # this stage is at the step's end
            _call_all(loop.sense, system)
        finish_stage(loop.states, stage, system.time_step)
    loop.step, loop.is_evaluated = loop.step + 1, False


@kernel
def _call_all(slots: Table[Slot], system: System) -> None:
    for slot in slots:
        call(slot.hook, system)


@kernel
def _advance(loop: Loop, system: System) -> None:
    for slot in loop.advance:
        if loop.step % slot.every == 0:
            system.elapsed = slot.every * system.time_step if loop.step else 0.0
            call(slot.hook, system)


@kernel
def _has_fault(loop: Loop) -> bool:
    for index in range(len(loop.modules)):
        if loop.modules[index].module.fault:
            loop.outcome, loop.culprit = FAULT, index
            return True
    return False


@kernel
def _has_diverged(loop: Loop) -> bool:
    for index in range(len(loop.states)):
        state = loop.states[index]
        if not abs(state.value[0]) <= loop.ranges[uint64(index)]:
            loop.outcome, loop.culprit = OUT_OF_RANGE, index
            return True
        if not abs(state.rate[0]) < 1e300:
            loop.outcome, loop.culprit = NOT_FINITE, index
            return True
    return False


@kernel
def _record(loop: Loop) -> None:
    for index in range(len(loop.channels)):
        channel = loop.channels[index]
        loop.block[uint64(index), uint64(loop.rows)] = channel.source[0] * channel.scale
    loop.rows += 1
