"""The compiled time loop. It knows the modules and the integrator only by their addresses."""

from numpy import uint64

from ...models.contract.module import Module
from ...models.contract.system import System
from ...models.multibody.dynamics import Tree
from ...solvers.integrators.integrator import Problem
from ...solvers.native import Array1, Hook, Singles2, State, Struct, Table, call, compiled, kernel
from .load_history import SAMPLES, LoadHistory, extrapolate, take_sample, watch_for_alternation
from .sensing import Sensing, predict_speeds, remove_bias

RUNNING, FINISHED, FAULT, NOT_FINITE, OUT_OF_RANGE = range(5)
FRESH, SAMPLED, HELD = range(3)  # what `evaluate` does with a module's loads


class Slot(Struct):
    """One method of one module."""

    hook: Hook
    every: int = 1  # steps between the calls of `advance`

    stride: int  # half steps between the calls of `loads`; zero means at every evaluation
    history: LoadHistory
    trial: int = FRESH


class Variable(Struct):
    """A number that the integrator steps. Both arrays are views of one element of its owner."""

    value: Array1
    rate: Array1
    greatest: float  # a run in which the value grows beyond this size has diverged


class ModuleReference(Struct):
    module: Module


class ChannelSource(Struct):
    source: Array1  # of one element
    scale: float


class Loop(Struct):
    system: System
    tree: Tree
    # Two stages at one instant share a mass matrix. That pays with rods, whose matrix is large and
    # differs between those stages only by the square of the step.
    shares_mass: bool
    move: Hook
    respond: Hook
    settle: Table[Slot]
    advance: Table[Slot]
    loads: Table[Slot]
    report: Table[Slot]
    sense: Table[Slot]  # the reports that a controller needs at every step
    command: Table[Slot]  # the `advance` of the controller and of the drives that obey it
    modules: Table[ModuleReference]
    settling: bool

    states: Table[Variable]  # each coordinate's value and speed, and then the modules' states
    sensing: Sensing
    problem: Problem
    integrate: Hook  # the integrator's `take_step`
    find_loads: Hook  # this loop's `add_loads`

    step: State[int]
    is_evaluated: State[bool]  # the modules have advanced to this step, and its rates are known
    is_commanded: State[bool]  # the controller's demands have changed since that evaluation
    is_pause_due: State[bool]  # a module asked for a pause in that evaluation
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
        for slot in self.loads:
            if slot.trial == FRESH:
                call(slot.hook, system)
            elif slot.trial == SAMPLED:
                take_sample(slot.history, slot.hook, system)
            else:
                extrapolate(slot.history, 0.0)
        call(self.respond, system)

    @compiled
    def run(self, system: System) -> None:
        """Step until there is an outcome, the block is full, or Python is due.

        Unless a module has asked for a pause, the loop stops with the present step evaluated.
        """
        system.pause = False
        while self.outcome == RUNNING and not system.pause:
            if not self.is_evaluated:
                _evaluate_start(self, system)
                _report_if_due(self, system)
            elif self.step >= self.stop_at or self.rows >= self.block.shape[1]:
                return
            elif self.is_commanded:
                _evaluate_start(self, system)
            else:
                _take_step(self, system)

    @compiled
    def evaluate_stage(self, problem: Problem) -> None:
        """Find the rates that the integrator asks for, unless the run has already failed."""
        if self.outcome == RUNNING:
            system = self.system
            time = (self.step + problem.fraction) * system.time_step
            self.tree.keeps_mass, system.time = self.shares_mass and time == system.time, time
            _set_values(self)
            call(self.move, system)
            call(self.find_loads, system)

    @compiled
    def add_loads(self, system: System) -> None:
        """Have each module add its loads or its history stand in, and then find the rates."""
        problem = self.problem
        half_steps = 2 * self.step + (1 if problem.is_middle else 0)
        may_sample = problem.is_middle or problem.fraction == 0.0
        for slot in self.loads:
            if slot.stride == 0 or slot.history.alternates:
                call(slot.hook, system)
                continue
            history = slot.history
            if may_sample and half_steps > history.newest and half_steps % slot.stride == 0:
                take_sample(history, slot.hook, system)
                watch_for_alternation(history)
                history.newest = half_steps
            elif history.taken < SAMPLES:
                call(slot.hook, system)
            else:
                since = (2 * self.step - history.newest) + 2.0 * problem.fraction
                extrapolate(history, since / slot.stride)
        call(self.respond, system)
        if not _has_fault(self):
            _collect_rates(self)


@kernel
def _evaluate_start(loop: Loop, system: System) -> None:
    """Advance the modules to the step's start, or else pass on a new command, and evaluate."""
    system.time = loop.step * system.time_step
    call(loop.move, system)
    if loop.is_evaluated:
        system.elapsed = 0.0
        _call_all(loop.command, system)
    else:
        for slot in loop.advance:
            if loop.step % slot.every == 0:
                system.elapsed = slot.every * system.time_step if loop.step else 0.0
                call(slot.hook, system)
    loop.problem.fraction, loop.problem.is_middle = 0.0, False
    call(loop.find_loads, system)
    loop.is_evaluated, loop.is_commanded = True, False
    # Python gets its turn only when the step is complete.
    loop.is_pause_due, system.pause = loop.is_pause_due or system.pause, False


@kernel
def _report_if_due(loop: Loop, system: System) -> None:
    if loop.outcome != RUNNING or loop.step % loop.steps_per_row:
        return
    _call_all(loop.report, system)
    if _has_fault(loop):
        return
    for index in range(len(loop.channels)):
        channel = loop.channels[index]
        loop.block[uint64(index), uint64(loop.rows)] = channel.source[0] * channel.scale
    loop.rows += 1
    if loop.step >= loop.last_step:
        loop.outcome = FINISHED


@kernel
def _take_step(loop: Loop, system: System) -> None:
    problem = loop.problem
    problem.step = system.time_step
    for index in range(uint64(len(loop.states))):
        problem.values[index] = loop.states[index].value[0]
    if len(loop.sense):
        predict_speeds(loop.sensing, problem)
    call(loop.integrate, problem)
    if loop.outcome == RUNNING:
        if len(loop.sense):
            remove_bias(loop.sensing, problem)
        _call_all(loop.sense, system)
        _set_values(loop)
        loop.step, loop.is_evaluated = loop.step + 1, False
        loop.is_pause_due, system.pause = False, loop.is_pause_due or system.pause


@kernel
def _call_all(slots: Table[Slot], system: System) -> None:
    for slot in slots:
        call(slot.hook, system)


@kernel
def _set_values(loop: Loop) -> None:
    values = loop.problem.values
    for index in range(uint64(len(loop.states))):
        loop.states[index].value[0] = values[index]


@kernel
def _has_fault(loop: Loop) -> bool:
    for index in range(len(loop.modules)):
        if loop.modules[index].module.fault:
            loop.outcome, loop.culprit = FAULT, index
            return True
    return False


@kernel
def _collect_rates(loop: Loop) -> None:
    """Hand the rates to the integrator, and end a run that has diverged."""
    rates = loop.problem.rates
    for index in range(uint64(len(loop.states))):
        state = loop.states[index]
        rates[index] = state.rate[0]
        if not abs(state.value[0]) <= state.greatest:
            loop.outcome, loop.culprit = OUT_OF_RANGE, index
            return
        if not abs(rates[index]) < 1e300:
            loop.outcome, loop.culprit = NOT_FINITE, index
            return
