"""The ERG corpora: a grammar, its suites, and the figures recorded for PET."""

import json
import shutil
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from .process import BenchError, Cost

OLD_ERG = "erg-2007"
NEW_ERG = "erg-2025"


@dataclass(frozen=True)
class Item:
    """A sentence, with PET's recorded number of readings and the treebank's MRS."""

    sentence: str
    readings: int
    mrs: str | None


class Corpus:
    """A folder that holds corpus.json, grammar/ and suites/."""

    def __init__(self, corpora: Path, name: str) -> None:
        self.name = name
        self.folder = corpora / name
        self.grammar = self.folder / "grammar"
        description = self.folder / "corpus.json"
        if not description.is_file():
            raise BenchError(f"{corpora} does not hold {name}/corpus.json")
        facts = json.loads(description.read_text(encoding="utf-8"))
        self._config: str = facts["config"]
        self._recorded: dict[str, dict[str, float]] = facts["pet_timings"]

    def entry(self, copy: Path | None = None) -> Path:
        """The file that Pleach opens, in the corpus or in a copy of its grammar."""
        return (copy or self.grammar) / self._config

    def copy_grammar(self, target: Path) -> None:
        """Makes a copy whose files can be written."""
        shutil.copytree(self.grammar, target, copy_function=shutil.copyfile)

    def items(self, suite: str, first: int | None = None) -> list[Item]:
        """A suite's items, or only the first few."""
        path = self.folder / "suites" / f"{suite}.jsonl"
        with path.open(encoding="utf-8") as lines:
            return [
                Item(
                    item["input"],
                    item.get("readings", item.get("pet_readings")),
                    item.get("contains_mrs"),
                )
                for item in map(json.loads, islice(lines, first))
            ]

    def recorded(self, job: str) -> Cost:
        """PET's cost for a suite, `load` or `flop`. User time stands for both times."""
        figures = self._recorded[job]
        return Cost(figures["user_s"], figures["user_s"], figures["peak_rss_mb"])
