"""Writing reports."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path


def table(title: str, head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A heading and a table, or nothing if there are no rows."""
    body = list(rows)
    lines = [f"| {' | '.join(row)} |\n" for row in [head, ["---"] * len(head), *body]]
    return f"## {title}\n\n{''.join(lines)}\n" if body else ""


def duration(seconds: float) -> str:
    """A time in the unit that suits it."""
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.{0 if seconds >= 0.1 else 1}f} ms"


def times(ratio: float) -> str:
    """A ratio."""
    return f"{ratio:.{1 if ratio >= 3 else 2}f}×"


def machine() -> str:
    """The processor, and how busy it is, which tells whether wall times can be trusted."""
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores; "
        f"load average {os.getloadavg()[0]:.1f} at the start."
    )
