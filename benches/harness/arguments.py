"""The arguments that the benchmarks share."""

import argparse
from pathlib import Path


def absolute(text: str) -> Path:
    """A path that holds in whichever folder a program is run."""
    return Path(text).resolve()


def positive(text: str) -> int:
    """A whole number above 0."""
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number above 0")
    return int(text)


def common_parser(description: str | None) -> argparse.ArgumentParser:
    """A parser that takes the executable, the corpora and the number of runs."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("pleach", type=absolute, help="a release build of pleach")
    parser.add_argument(
        "corpora", type=absolute, help="the folder that holds erg-2007 and erg-2025"
    )
    parser.add_argument(
        "--runs",
        type=positive,
        default=3,
        metavar="N",
        help="report the median of so many runs (default: %(default)s)",
    )
    return parser
