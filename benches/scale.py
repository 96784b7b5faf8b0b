#!/usr/bin/env python3
"""Shows how `pleach check --no-cache` grows with a grammar's size, as Markdown.

    benches/scale.py target/release/pleach CORPORA

It compiles the ERG with its lexicon multiplied, and generated type hierarchies. An
exponent is the power of the size by which a cost grew since the row above: 1 is linear
and 2 quadratic. The size is the number of entries, or of types with GLB types.
"""

import math
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from harness import synthetic
from harness.arguments import common_parser, positive
from harness.corpus import NEW_ERG, Corpus
from harness.markdown import duration, machine, table
from harness.process import BenchError, Cost, progress
from harness.programs import Pleach

SIZES = ("types", "glb_types", "features", "lexical_entries")
HEAD = (
    *("Types", "GLB types", "Features", "Entries"),
    *("Wall", "CPU", "Peak memory", "CPU exponent", "Memory exponent"),
)


def hierarchy(shape: Callable[[int], Iterator[str]], size: int, folder: Path) -> Path:
    """Writes a file of types."""
    folder.mkdir()
    entry = folder / "types.tdl"
    with entry.open("w", encoding="utf-8") as file:
        file.writelines(shape(size))
    return entry


def measure(
    executable: Path, write: Callable[[Path], Path], runs: int
) -> tuple[Cost, dict[str, int]]:
    """The cost of compiling a grammar that `write` puts in a new folder, and its sizes."""
    with tempfile.TemporaryDirectory(prefix="pleach-scale-") as scratch:
        pleach = Pleach(executable, Path(scratch) / "cache")
        entry = write(Path(scratch) / "grammar")
        results = [pleach.check(entry) for _ in range(runs)]
    return Cost.median([cost for cost, _ in results]), results[0][1]


def series(
    results: Iterable[tuple[Cost, dict[str, int]]], growing: tuple[str, ...]
) -> Iterator[list[str]]:
    """A row for each grammar, whose size is the sum of the counts that are `growing`."""
    previous: tuple[int, Cost] | None = None
    for cost, sizes in results:
        size = sum(sizes[key] for key in growing)
        exponents = ["", ""]
        if previous and previous[0] != size:
            base, before = size / previous[0], previous[1]
            growths = (cost.cpu / before.cpu, cost.megabytes / before.megabytes)
            exponents = [f"{math.log(growth, base):.2f}" for growth in growths]
        figures = [duration(cost.wall), duration(cost.cpu), f"{cost.megabytes:.0f} MB"]
        yield [*(f"{sizes[key]:,}" for key in SIZES), *figures, *exponents]
        previous = size, cost


def main() -> int:
    """Runs the benchmark."""
    parser = common_parser(__doc__)
    for option, default, meaning in (
        ("--lexicons", [1, 3, 10], "multiples of the ERG's lexicon"),
        ("--types", [5_000, 15_000, 50_000], "sizes of the hierarchies"),
    ):
        parser.add_argument(
            option,
            type=positive,
            nargs="*",
            default=default,
            metavar="N",
            help=f"{meaning} (default: %(default)s)",
        )
    arguments = parser.parse_args()

    def report(
        title: str,
        write: Callable[[int, Path], Path],
        sizes: list[int],
        growing: tuple[str, ...],
    ) -> None:
        results = (
            measure(arguments.pleach, partial(write, size), arguments.runs)
            for size in sizes
        )
        print(table(title, HEAD, series(results, growing)), end="", flush=True)

    try:
        lexicon = partial(synthetic.larger_lexicon, Corpus(arguments.corpora, NEW_ERG))
        print(machine(), end="\n\n", flush=True)
        report("The ERG's lexicon", lexicon, arguments.lexicons, ("lexical_entries",))
        for title, shape in (
            ("A tree of types", synthetic.tree),
            ("Multiple inheritance and features", synthetic.cross_classified),
        ):
            write = partial(hierarchy, shape)
            report(title, write, arguments.types, ("types", "glb_types"))
    except (BenchError, OSError) as error:
        progress(f"error: {error}")
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
