"""The compiled time loop. It knows the modules only by the addresses of their methods."""

from numpy import uint64

from ...models.contract.module import Module
from ...models.contract.system import System
from ...solvers.integrators.runge_kutta import STAGES, State, finish_stage, stage_time
from ...solvers.native import Array1, Hook, Singles2, Struct, Table, call, compiled, kernel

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
    modules: Table[ModuleReference]
    states: Table[State]
    ranges: Array1  # a state that leaves its range has diverged
    settling: bool

    step: int
    stop_before: int  # this step, to let Python in
    last_step: int
    outcome: int
    culprit: int  # the module or the state that the outcome is about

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
        """Step until there is an outcome, the block is full, or Python is due."""
        system.pause = False
        while self.step < self.stop_before and self.rows < self.block.shape[1] and not system.pause:
            for stage in range(STAGES):
                system.time = (self.step + stage_time(stage)) * system.time_step
                call(self.move, system)
                if stage == 0:
                    _advance(self, system)
                _call_all(self.loads, system)
                call(self.respond, system)
                if _has_fault(self) or _has_diverged(self):
                    return
                if stage == 0 and self.step % self.steps_per_row == 0:
                    _call_all(self.report, system)
                    if _has_fault(self):
                        return
                    _record(self)
                    if self.step >= self.last_step:
                        self.outcome = FINISHED
                        return
                if stage == STAGES - 1:  # this stage is at the step's end
                    _call_all(self.sense, system)
                finish_stage(self.states, stage, system.time_step)
            self.step += 1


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
