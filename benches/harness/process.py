"""Timing whole processes."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import TypeVar

T = TypeVar("T")


class BenchError(Exception):
    """A reason why something cannot be measured."""


@dataclass(frozen=True)
class Cost:
    """Seconds of wall time, seconds of user and system time, and peak resident memory."""

    wall: float
    cpu: float
    megabytes: float

    @staticmethod
    def median(costs: Sequence["Cost"]) -> "Cost":
        """The median of each figure."""
        return Cost(
            median(cost.wall for cost in costs),
            median(cost.cpu for cost in costs),
            median(cost.megabytes for cost in costs),
        )

    @staticmethod
    def total(costs: Sequence["Cost"]) -> "Cost":
        """The cost of running one after another."""
        return Cost(
            sum(cost.wall for cost in costs),
            sum(cost.cpu for cost in costs),
            max(cost.megabytes for cost in costs),
        )


@dataclass(frozen=True)
class Run:
    """A finished process, and what was read from each of its lines, with when it came."""

    cost: Cost
    lines: list[tuple[float, str]]


def run(
    command: Sequence[str | Path],
    lines: Iterable[str] = (),
    *,
    folder: Path | None = None,
    environment: Mapping[str, str] | None = None,
    answers_on_stderr: bool = False,
) -> Run:
    """Runs a command on lines of input. Any exit status but 0 is an error.

    Linux counts this script's own peak memory as the least that a child can have, so
    the script must hold nothing large.
    """
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as log:
        source.writelines(f"{line}\n".encode() for line in lines)
        source.seek(0)
        start = time.perf_counter()
        with subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=source,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT if answers_on_stderr else log,
            encoding="utf-8",
            errors="replace",
        ) as process:
            output = [(time.perf_counter(), line) for line in process.stdout or ()]
            _, status, usage = os.wait4(process.pid, 0)
            wall = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            log.seek(0)
            said = log.read().decode(errors="replace") or "".join(
                line for _, line in output
            )
            raise BenchError(
                f"`{shlex.join(map(str, command))}` ended with status "
                f"{process.returncode}: {said[-500:].strip()}"
            )
    cost = Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
    return Run(cost, output)


def in_turn(runs: int, *jobs: Callable[[], T]) -> list[list[T]]:
    """Each job's results. Taking turns spreads a change in the machine's load over all."""
    rounds = [[job() for job in jobs] for _ in range(runs)]
    return [list(results) for results in zip(*rounds, strict=True)]


def progress(message: str) -> None:
    """Says what is being done, apart from the report."""
    print(message, file=sys.stderr, flush=True)
