"""The time from saving a file of the ERG to the report of `pleach check --watch`."""

import json
import os
import queue
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from .corpus import Corpus
from .process import BenchError, Cost
from .programs import Pleach

EDITS = 5
PATIENCE_SECONDS = 300
# Lets work that follows a report, such as writing the cache, end before the next edit.
QUIET_SECONDS = 1.0


@dataclass(frozen=True)
class Edit:
    """A piece of a file, and its form in revision `{n}`.

    Every revision is new, so that a cache keyed by content cannot answer for it.
    """

    file: str
    original: str
    revised: str
    additions: str = ""

    def text(self, corpus: Corpus, revision: int) -> str:
        """The whole file in a revision."""
        text = (corpus.grammar / self.file).read_text(encoding="utf-8")
        if self.original not in text:
            raise BenchError(f"{self.file} does not hold `{self.original.strip()}`")
        revised = self.revised.format(n=revision)
        return text.replace(self.original, revised, 1) + self.additions


# Every word, phrase and rule is a sign, so an edit of `sign` reaches nearly everything.
SIGN = "\nsign := sign_min &"
ENTRY = Edit("lexicon.tdl", '"_dog_n_1_rel"', '"_dog_n_{n}_rel"')
CONSTRAINT = Edit("fundamentals.tdl", SIGN, SIGN + ' [ REVISION "{n}" ] &')
PARENTS = Edit(
    "fundamentals.tdl",
    SIGN,
    SIGN + " revision-{n} &",
    "".join(f"\nrevision-{n} := *avm*.\n" for n in range(EDITS + 1)),
)


class Watcher:
    """The reports of a running `check --watch`, each with the time at which it came."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self._process = process
        self._lines: queue.Queue[tuple[float, bytes] | None] = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        for line in self._process.stdout or ():
            self._lines.put((time.perf_counter(), line))
        self._lines.put(None)

    def report(self) -> tuple[float, int]:
        """The arrival of the last report before a quiet spell, and its count of errors."""
        last = self._next(PATIENCE_SECONDS)
        if last is None:
            raise BenchError(f"no report from `check --watch` in {PATIENCE_SECONDS} s")
        while later := self._next(QUIET_SECONDS):
            last = later
        arrival, line = last
        diagnostics = json.loads(line)["diagnostics"]
        return arrival, sum(one["severity"] == "error" for one in diagnostics)

    def _next(self, seconds: float) -> tuple[float, bytes] | None:
        try:
            line = self._lines.get(timeout=seconds)
        except queue.Empty:
            return None
        if line is None:
            raise BenchError(
                f"`check --watch` ended with status {self._process.wait()}"
            )
        return line

    def cpu(self) -> float:
        """User and system time so far."""
        stat = Path(f"/proc/{self._process.pid}/stat").read_text()
        user, system = stat.rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        """Peak resident memory so far."""
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1024


@contextmanager
def watching(pleach: Pleach, entry: Path) -> Iterator[Watcher]:
    """Keeps `check --watch` running on a grammar."""
    with subprocess.Popen(
        [pleach.executable, "check", entry, "--watch", "--format", "json"],
        env=pleach.environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        try:
            yield Watcher(process)
        finally:
            process.kill()


def recompile(executable: Path, corpus: Corpus, edit: Edit, work: Path) -> Cost:
    """The median cost of an edit, on a fresh copy of the grammar with an empty cache."""
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        copy = Path(scratch) / "grammar"
        corpus.copy_grammar(copy)
        file = copy / edit.file
        file.write_text(edit.text(corpus, 0), encoding="utf-8")
        pleach = Pleach(executable, Path(scratch) / "cache")
        costs = []
        with watching(pleach, corpus.entry(copy)) as watcher:
            _, errors_at_first = watcher.report()
            for revision in range(1, EDITS + 1):
                # Renamed into place, so that no report can be of a half-written file.
                draft = Path(scratch) / "draft"
                draft.write_text(edit.text(corpus, revision), encoding="utf-8")
                cpu, start = watcher.cpu(), time.perf_counter()
                draft.replace(file)
                arrival, errors = watcher.report()
                if errors != errors_at_first:
                    raise BenchError(f"the edit of {edit.file} changed the errors")
                cpu = watcher.cpu() - cpu
                costs.append(Cost(arrival - start, cpu, watcher.megabytes()))
    return Cost.median(costs)
