#!/usr/bin/env python3
"""Compares Pleach with PET on the ERG, and prints the ratios as Markdown.

    benches/peer.py target/release/pleach CORPORA --pet FOLDER

The two programs take turns on the same sentences, as whole processes. Both unpack every
reading and print one line for each sentence. Ratios are of wall time or peak memory, the
other's over Pleach's, so more is better; the machine should be otherwise idle.

Exit status: 0 measured, 1 the counts of readings differ on erg-2007, 2 something could
not be measured.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from harness.arguments import absolute, common_parser, positive
from harness.corpus import Corpus
from harness.markdown import machine, table
from harness.measures import Bench
from harness.process import BenchError, progress
from harness.programs import Pet, Pleach
from harness.rows import ERGS, HEAD, ROWS, Row
from harness.sections import SECTIONS, miscounts, readings

PARTS = [*ROWS, *SECTIONS]


def read_arguments() -> argparse.Namespace:
    """The command line."""
    parser = common_parser(__doc__)
    parser.add_argument(
        "--pet",
        type=absolute,
        metavar="FOLDER",
        help="the folder of flop and cheap (default: use the figures in corpus.json)",
    )
    parser.add_argument(
        "--work",
        type=absolute,
        metavar="FOLDER",
        help="keep PET's compiled grammars here, and reuse them (default: temporary)",
    )
    parser.add_argument(
        "--rows",
        nargs="+",
        choices=PARTS,
        default=PARTS,
        metavar="ROW",
        help=f"measure only some of: {', '.join(PARTS)}",
    )
    parser.add_argument(
        "--first",
        type=positive,
        metavar="N",
        help="for a trial, take only the first sentences of each suite",
    )
    arguments = parser.parse_args()
    if arguments.first and not arguments.pet:
        parser.error("--first needs --pet: the recorded figures are for whole suites")
    return arguments


def preamble(bench: Bench) -> str:
    """The conditions of the measurements."""
    sentences = [machine()]
    sentences.append(f"Medians of {bench.runs} runs." if bench.runs > 1 else "One run.")
    if bench.first:
        sentences.append(f"Only the first {bench.first} sentences of each suite.")
    if not bench.pet:
        sentences.append(
            "PET was not run: its figures are the user times and peak memory that the "
            "corpora record, from another machine."
        )
    return " ".join(sentences)


def report(bench: Bench, wanted: list[str]) -> int:
    """Prints all that can be measured, and returns the exit status."""
    print(preamble(bench), end="\n\n", flush=True)
    rows: list[Row] = []
    sections = []
    failures = []
    for part in (part for part in PARTS if part in wanted):
        progress(f"measuring: {part}")
        try:
            if part in ROWS:
                rows.extend(ROWS[part](bench))
            else:
                sections.append(SECTIONS[part](bench))
        except BenchError as error:
            failures.append(f"`{part}` was not measured: {error}")
    ratios = table("Ratios", HEAD, (row.cells(bench.pet is not None) for row in rows))
    print(ratios, readings(bench), *sections, sep="", end="", flush=True)
    wrong = miscounts(bench)
    for problem in [*wrong, *failures]:
        progress(f"error: {problem}")
    return 2 if failures else 1 if wrong else 0


def main() -> int:
    """Runs the benchmark."""
    arguments = read_arguments()
    try:
        with tempfile.TemporaryDirectory(prefix="pleach-peer-") as scratch:
            work: Path = arguments.work or Path(scratch)
            work.mkdir(parents=True, exist_ok=True)
            bench = Bench(
                Pleach(arguments.pleach, Path(scratch) / "cache"),
                Pet(arguments.pet, work) if arguments.pet else None,
                {name: Corpus(arguments.corpora, name) for name in ERGS},
                work,
                arguments.runs,
                arguments.first,
            )
            return report(bench, arguments.rows)
    except (BenchError, OSError) as error:
        progress(f"error: {error}")
        return 2


if __name__ == "__main__":
    sys.exit(main())
