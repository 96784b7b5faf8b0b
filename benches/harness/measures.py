"""Measurements of both programs, each made once however many rows use it."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

from .corpus import NEW_ERG, Corpus, Item
from .process import Cost, in_turn, progress
from .programs import Batch, Pet, Pleach


@dataclass(frozen=True)
class Duel:
    """Both programs' answers to one suite."""

    corpus: str
    suite: str
    items: list[Item]
    pleach: Batch
    cheap: Batch

    def agreeing(self) -> int:
        """The number of items to which Pleach gives as many readings as cheap."""
        return len(self.pleach.counts.items() & self.cheap.counts.items())

    def as_recorded(self, batch: Batch) -> int:
        """The number of items that have as many readings as the corpus records."""
        counts = enumerate(item.readings for item in self.items)
        return sum(batch.counts.get(line) == count for line, count in counts)


@dataclass
class Bench:
    """The programs and corpora. Without PET, its recorded figures stand in."""

    pleach: Pleach
    pet: Pet | None
    corpora: dict[str, Corpus]
    work: Path
    runs: int
    first: int | None
    duels: dict[tuple[str, str], Duel] = field(default_factory=dict)
    _warmed: set[str] = field(default_factory=set)

    def warm_entry(self, name: str) -> Path:
        """The grammar's entry file, once it is in Pleach's cache."""
        corpus = self.corpora[name]
        if name not in self._warmed:
            self.pleach.count(corpus.entry(), self.sentences(name, "mrs")[:1])
            self._warmed.add(name)
        return corpus.entry()

    def sentences(self, name: str, suite: str) -> list[str]:
        """The sentences to parse."""
        return [item.sentence for item in self.corpora[name].items(suite, self.first)]

    def duel(self, name: str, suite: str) -> Duel:
        """Counts a suite's readings with both programs, on one thread."""
        if (name, suite) not in self.duels:
            progress(f"parsing {name} {suite}")
            sentences = self.sentences(name, suite)
            ours, theirs = in_turn(
                self.runs,
                partial(self.pleach.count, self.warm_entry(name), sentences),
                partial(self._cheap, self.corpora[name], suite, sentences),
            )
            items = self.corpora[name].items(suite, self.first)
            self.duels[name, suite] = Duel(
                name, suite, items, Batch.median(ours), Batch.median(theirs)
            )
        return self.duels[name, suite]

    def start(self, name: str) -> tuple[Cost, Cost]:
        """Pleach answering one short sentence from its cache, and cheap only loading."""
        corpus, entry = self.corpora[name], self.warm_entry(name)
        sentence = self.sentences(name, "mrs")[:1]
        ours, theirs = in_turn(
            self.runs,
            lambda: self.pleach.count(entry, sentence).cost,
            lambda: self._cheap(corpus, "load", []).cost,
        )
        return Cost.median(ours), Cost.median(theirs)

    def threads(self, batches: list[list[str]]) -> tuple[Cost, Cost]:
        """The cost of a process for each batch, with two threads and with one."""
        entry = self.warm_entry(NEW_ERG)

        def cost(threads: int) -> Cost:
            done = [self.pleach.count(entry, batch, threads) for batch in batches]
            return Cost.total([one.cost for one in done])

        two, one = in_turn(self.runs, partial(cost, 2), partial(cost, 1))
        return Cost.median(two), Cost.median(one)

    def compile(self) -> tuple[Cost, Cost]:
        """The cost of `check --no-cache`, and of flop."""
        entry = self.corpora[NEW_ERG].entry()
        ours, theirs = in_turn(
            self.runs, lambda: self.pleach.check(entry)[0], self._flop
        )
        self.flop = Cost.median(theirs)
        return Cost.median(ours), self.flop

    @cached_property
    def flop(self) -> Cost:
        """The cost of flop."""
        return Cost.median([self._flop() for _ in range(self.runs)])

    def _flop(self) -> Cost:
        corpus = self.corpora[NEW_ERG]
        return self.pet.flop(corpus) if self.pet else corpus.recorded("flop")

    def _cheap(self, corpus: Corpus, suite: str, sentences: list[str]) -> Batch:
        if self.pet:
            return self.pet.cheap(corpus, suite, sentences)
        counts = [item.readings for item in corpus.items(suite)] if sentences else []
        return Batch(corpus.recorded(suite), dict(enumerate(counts)), {})
