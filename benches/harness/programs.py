"""Running Pleach, and PET with the commands that each corpus.json gives."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import median

from .corpus import NEW_ERG, Corpus
from .process import BenchError, Cost, progress, run

DOCSTRING = re.compile(rb'""".*?"""', re.DOTALL)
CHEAP_ANSWER = re.compile(r"\((\d+)\) `.*' \[\d+\] --- (\d+) \(")


@dataclass(frozen=True)
class Batch:
    """The answers to lines of input: for each, a number of results and a time.

    A line's time runs from the answer before it. The first has none, since it cannot be
    told from loading the grammar, and neither has one that follows a missing answer.
    """

    cost: Cost
    counts: dict[int, int]
    seconds: dict[int, float]

    @staticmethod
    def of(cost: Cost, answers: Sequence[tuple[int, float, int]]) -> "Batch":
        """From each answer's line of input, time of arrival and number of results."""
        return Batch(
            cost,
            {line: count for line, _, count in answers},
            {
                line: end - start
                for (before, start, _), (line, end, _) in pairwise(answers)
                if line == before + 1
            },
        )

    @staticmethod
    def median(batches: Sequence["Batch"]) -> "Batch":
        """The median times of several runs, and the counts on which all of them agree."""
        return Batch(
            Cost.median([batch.cost for batch in batches]),
            {
                line: count
                for line, count in batches[0].counts.items()
                if all(batch.counts.get(line) == count for batch in batches)
            },
            {
                line: median(b.seconds[line] for b in batches if line in b.seconds)
                for line in batches[0].seconds
            },
        )


class Pleach:
    """The executable, with a cache of its own."""

    def __init__(self, executable: Path, cache: Path) -> None:
        self.executable = executable
        self.environment = {**os.environ, "PLEACH_CACHE_DIR": str(cache)}

    def check(self, entry: Path) -> tuple[Cost, dict[str, int]]:
        """Compiles from nothing. Returns the cost, and the grammar's sizes."""
        command = ["check", str(entry), "--no-cache", "--format", "json"]
        done = run([self.executable, *command], environment=self.environment)
        report = json.loads(done.lines[0][1])
        return done.cost, {k: v for k, v in report.items() if isinstance(v, int)}

    def count(self, entry: Path, sentences: Sequence[str], threads: int = 1) -> Batch:
        """Unpacks all readings, and prints only their number."""
        return self.answer(["parse", entry, "--count"], sentences, threads)

    def answer(
        self, arguments: Sequence[str | Path], lines: Sequence[str], threads: int = 1
    ) -> Batch:
        """Runs `parse` or `generate`."""
        options = ["--format", "jsonl", "--threads", str(threads)]
        done = run(
            [self.executable, *arguments, *options], lines, environment=self.environment
        )
        if len(done.lines) != len(lines):
            raise BenchError(f"Pleach answered {len(done.lines)} of {len(lines)} lines")
        answers = []
        for line, (arrival, text) in enumerate(done.lines):
            answer = json.loads(text)
            count = answer.get("readings", len(answer["results"]))
            answers.append((line, arrival, count))
        return Batch.of(done.cost, answers)


class Pet:
    """The folder of flop and cheap, and a folder for the grammars as they need them."""

    def __init__(self, executables: Path, work: Path) -> None:
        for name in ("flop", "cheap"):
            if not os.access(executables / name, os.X_OK):
                raise BenchError(f"{executables} holds no executable `{name}`")
        self._executables = executables
        self._work = work

    def flop(self, corpus: Corpus) -> Cost:
        """Compiles a fresh copy of the grammar, which is kept for cheap."""
        with tempfile.TemporaryDirectory(dir=self._work) as scratch:
            copy = Path(scratch) / "grammar"
            corpus.copy_grammar(copy)
            if corpus.name == NEW_ERG:
                for file in copy.rglob("*.tdl"):
                    file.write_bytes(DOCSTRING.sub(b"", file.read_bytes()))
                shutil.copyfile(copy / "pet/reference.set", copy / "pet/english.set")
            done = run([self._executables / "flop", "english.tdl"], folder=copy)
            # Moved only when whole, so that an interrupted run leaves nothing to reuse.
            if not self._folder(corpus).exists():
                copy.rename(self._folder(corpus))
        return done.cost

    def cheap(self, corpus: Corpus, suite: str, sentences: Sequence[str]) -> Batch:
        """Parses, with one line of output for each sentence.

        `-packing=7` is packing without selective unpacking: every reading is unpacked.
        """
        if not self._folder(corpus).exists():
            progress(f"compiling {corpus.name} for cheap")
            self.flop(corpus)
        is_new = corpus.name == NEW_ERG
        limit = 30_000 if is_new and suite != "hike-long" else 100_000
        options = ["-cm", "-default-les=all", "-repp"] if is_new else []
        options += ["-packing=7", "-sm=null", f"-limit={limit}", "english.grm"]
        done = run(
            [self._executables / "cheap", *options],
            sentences,
            folder=self._folder(corpus),
            answers_on_stderr=True,
        )
        answers = [
            (int(found[1]) - 1, arrival, int(found[2]))
            for arrival, text in done.lines
            if (found := CHEAP_ANSWER.search(text))
        ]
        return Batch.of(done.cost, answers)

    def _folder(self, corpus: Corpus) -> Path:
        return self._work / f"pet-{corpus.name}"
