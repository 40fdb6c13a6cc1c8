"""Times whole commands."""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from subprocess import PIPE
from typing import NamedTuple

KEELWIND = (sys.executable, "-m", "keelwind")
Command = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    memory: float  # at its peak (MB)

    def cells(self) -> tuple[str, str]:
        return f"{self.seconds:.1f} s", f"{self.memory:.0f} MB"


def measure(command: Command, folder: Path, threads: int = 1) -> Cost:
    """Time a command on this many cores. What it prints goes to the file `log` in the folder."""
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment["KEELWIND_THREADS"] = str(threads)
    with (folder / "log").open("w") as log:
        # A child inherits its parent's peak memory, so a small process stands between.
        launcher = [sys.executable, __file__, str(threads), *command]
        done = subprocess.run(launcher, cwd=folder, env=environment, stdout=PIPE, stderr=log)
    if done.returncode:
        sys.exit(f"{command} failed:\n{(folder / 'log').read_text()[-2000:]}")
    return Cost(*map(float, done.stdout.split()))


def median(command: Command, folder: Path) -> Cost:
    return sorted(measure(command, folder) for _ in range(3))[1]


def in_turns(commands: Sequence[Command], folder: Path) -> list[Cost]:
    """Return each command's median of three turns, since a shared machine's pace drifts."""
    turns = [[measure(command, folder) for command in commands] for _ in range(3)]
    return [sorted(each)[1] for each in zip(*turns, strict=True)]


def beside_openfast(
    arguments: argparse.Namespace, deck: Path, commands: Sequence[Command], folder: Path
) -> tuple[float, list[Cost]]:
    """Return OpenFAST's time for an hour of a deck, without its start-up, and our commands' costs.

    The programs take turns three times, since a shared machine's pace drifts. The deck is changed.
    """

    def openfast(duration: float) -> float:
        deck.write_text(re.sub(r"\S+(\s+TMax)", rf"{duration}\1", deck.read_text(), count=1))
        return measure([arguments.openfast.absolute(), deck], folder).seconds

    for command in commands:
        measure([*command, "--set", "duration=1"], folder)  # this compiles
    start_up, hours, costs = openfast(1), [], []
    if start_up < 30:  # a short one may have waited for the disk
        start_up = min(start_up, openfast(1))
    for _ in range(3):
        hours.append((openfast(1 + arguments.seconds) - start_up) * 3600 / arguments.seconds)
        costs.append([measure(command, folder) for command in commands])
    return sorted(hours)[1], [sorted(each)[1] for each in zip(*costs, strict=True)]


def copy_case(reference: Path, name: str, folder: Path) -> Path:
    """With the deck that it includes, and writable."""
    for part in ("deck", f"cases/{name}"):
        source, target = reference / part, folder / part
        shutil.copytree(source, target, copy_function=shutil.copyfile, dirs_exist_ok=True)
        target.chmod(0o755)
    return target


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):  # a controller library's process must share the core too
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(sys.argv[1])])
    start = time.perf_counter()
    code = subprocess.call(sys.argv[2:], stdout=sys.stderr)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss  # (KiB)
    print(time.perf_counter() - start, peak * 1024 / 1e6)
    sys.exit(code)
