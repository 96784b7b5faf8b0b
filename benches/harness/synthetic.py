"""Large grammars, made to a size. Each is written piece by piece, and the same every time."""

import random
import re
from collections.abc import Iterator
from pathlib import Path

from .corpus import Corpus

ENTRY_NAME = re.compile(r"^([^\s;]+)(?=\s*:=)", re.MULTILINE)
# The types of "been" and "being" fix their spelling.
LAST_WORD = re.compile(r'(ORTH\s*<[^>]*)(?<!"been)(?<!"being)"(?=\s*>)')
OWN_STRING = re.compile(r'((?:PRED|CARG)\s+"_?)')
CHUNK_BYTES = 1 << 16

BRANCHING = 8
DIMENSIONS = 4
CHOICES = 4
CROSSED = 80
FAMILY = 1 + DIMENSIONS * (1 + CHOICES) + CROSSED


def larger_lexicon(corpus: Corpus, factor: int, folder: Path) -> Path:
    """The grammar with each entry repeated under new names, spellings and predicates."""
    corpus.copy_grammar(folder)
    with (folder / "lexicon.tdl").open("a", encoding="utf-8") as lexicon:
        for copy in range(1, factor):
            with (corpus.grammar / "lexicon.tdl").open(encoding="utf-8") as original:
                while lines := original.readlines(CHUNK_BYTES):
                    lexicon.write(_renamed("".join(lines), f"x{copy}"))
    return corpus.entry(folder)


def _renamed(text: str, mark: str) -> str:
    text = ENTRY_NAME.sub(rf"\1_{mark}", text)
    text = LAST_WORD.sub(rf'\1{mark}"', text)
    return OWN_STRING.sub(rf"\1{mark}", text)


def tree(size: int) -> Iterator[str]:
    """Types with one parent and no features."""
    yield "t0 := *top*.\n"
    for number in range(1, size):
        yield f"t{number} := t{(number - 1) // BRANCHING}.\n"


def cross_classified(size: int) -> Iterator[str]:
    """Types in families, each classified along several dimensions as lexical types are.

    The families form a tree, and inherit each other's features. Crossing the dimensions
    at random leaves many pairs of types without a GLB, which the compiler must add.
    """
    chance = random.Random(size)
    basics = [
        "value := *top*.\n",
        *(f"v{choice} := value.\n" for choice in range(CHOICES)),
        "agr := *top* & [ PER value, NUM value ].\n",
        "sign := *top* & [ AGR agr, CONCORD agr ].\n",
    ]
    yield from basics
    remaining = size - len(basics)
    for number in range(-(-remaining // FAMILY)):
        yield from list(_family(number, chance))[: remaining - number * FAMILY]


def _family(number: int, chance: random.Random) -> Iterator[str]:
    name = f"f{number}"
    parent = f"f{(number - 1) // BRANCHING}" if number else "sign"
    yield f"{name} := {parent} & [ F{number} agr & [ PER #p ], AGR.PER #p ].\n"
    for dimension in range(DIMENSIONS):
        kind, feature = f"{name}-d{dimension}", f"F{number}D{dimension}"
        yield f"{kind} := {name} & [ {feature} value ].\n"
        for choice in range(CHOICES):
            yield f"{kind}-{choice} := {kind} & [ {feature} v{choice} ].\n"
    for leaf in range(CROSSED):
        dimensions = chance.sample(range(DIMENSIONS), chance.choice((1, 2, 2, 3)))
        parents = (f"{name}-d{d}-{chance.randrange(CHOICES)}" for d in dimensions)
        value = f"v{chance.randrange(CHOICES)}"
        yield f"{name}-t{leaf} := {' & '.join(parents)} & [ AGR.NUM {value} ].\n"
