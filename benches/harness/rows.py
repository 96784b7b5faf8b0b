"""The targets for speed and memory, and the rows that hold measurements against them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from . import watch
from .corpus import NEW_ERG, OLD_ERG
from .markdown import duration, times
from .measures import Bench
from .process import Cost

ERGS = (OLD_ERG, NEW_ERG)
HEAD = ("Measure", "Ratio", "Must", "Aim", "Met", "Pleach", "Against", "CPU ratio")


@dataclass(frozen=True)
class Row:
    """A ratio of the other's cost to Pleach's, so that more is always better."""

    measure: str
    costs: tuple[Cost, Cost]
    must: float
    aim: float
    is_against_pet: bool = True
    is_memory: bool = False

    def cells(self, has_pet: bool) -> list[str]:
        """The row under HEAD."""
        ours, other = self.costs
        note = " (recorded PET)" if self.is_against_pet and not has_pet else ""
        if self.is_memory:
            ratio, cpu_ratio = other.megabytes / ours.megabytes, ""
        else:
            ratio = other.wall / ours.wall
            cpu_ratio = times(other.cpu / ours.cpu) + note if ours.cpu else ""
        met = "aim" if ratio >= self.aim else "must" if ratio >= self.must else "**no**"
        targets = [f"{self.must:g}×", f"{self.aim:g}×", met]
        figures = [
            f"{duration(cost.wall)}, CPU {duration(cost.cpu)}, {cost.megabytes:.0f} MB"
            for cost in self.costs
        ]
        return [self.measure, times(ratio) + note, *targets, *figures, cpu_ratio]


def parse(bench: Bench) -> Iterator[Row]:
    """Counting readings on one thread."""
    for name in ERGS:
        for suite in ("csli", "hike"):
            duel = bench.duel(name, suite)
            measure = f"`parse --count --threads 1` against `cheap`, {name} {suite}"
            yield Row(measure, (duel.pleach.cost, duel.cheap.cost), 4, 10)


def threads(bench: Bench) -> Iterator[Row]:
    """Threads that share a batch."""
    costs = bench.threads([bench.sentences(NEW_ERG, "hike")])
    measure = f"Two threads against one, {NEW_ERG} hike"
    yield Row(measure, costs, 1.7, 1.9, is_against_pet=False)


def long_sentences(bench: Bench) -> Iterator[Row]:
    """Threads that share a sentence."""
    costs = bench.threads([[one] for one in bench.sentences(NEW_ERG, "hike-long")])
    measure = "Two threads against one, a process for each sentence of hike-long"
    yield Row(measure, costs, 1.3, 1.7, is_against_pet=False)


def memory(bench: Bench) -> Iterator[Row]:
    """Peak memory on one thread."""
    for name in ERGS:
        duel = bench.duel(name, "hike")
        measure = f"Peak memory against `cheap`, {name} hike"
        yield Row(measure, (duel.pleach.cost, duel.cheap.cost), 1, 2, is_memory=True)


def check(bench: Bench) -> Iterator[Row]:
    """Compiling from nothing."""
    yield Row(f"`check --no-cache` against `flop`, {NEW_ERG}", bench.compile(), 5, 10)


def start(bench: Bench) -> Iterator[Row]:
    """Starting from the cache."""
    for name in ERGS:
        measure = f"From the cache to the first parse, against `cheap`'s load, {name}"
        yield Row(measure, bench.start(name), 10, 30)


def recompile(bench: Bench) -> Iterator[Row]:
    """Following a save."""
    for what, edit, must, aim in (
        ("one lexical entry", watch.ENTRY, 30, 100),
        ("the constraint of `sign`", watch.CONSTRAINT, 5, 20),
        ("the parents of `sign`", watch.PARENTS, 5, 20),
    ):
        corpus = bench.corpora[NEW_ERG]
        cost = watch.recompile(bench.pleach.executable, corpus, edit, bench.work)
        measure = f"`check --watch` against `flop`, editing {what}"
        yield Row(measure, (cost, bench.flop), must, aim)


ROWS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "parse": parse,
    "threads": threads,
    "long": long_sentences,
    "memory": memory,
    "check": check,
    "start": start,
    "watch": recompile,
}
