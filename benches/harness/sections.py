"""The tables that follow the ratios."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from statistics import median

from .corpus import NEW_ERG, OLD_ERG
from .markdown import duration, table, times
from .measures import Bench, Duel
from .process import BenchError, in_turn
from .programs import Batch

WORDS_IN_A_BAND = 4
GENERATION_MUST = 5


def readings(bench: Bench) -> str:
    """How the counts of readings compare, in every suite that both programs parsed."""
    peer = "`cheap`" if bench.pet else "`cheap` (recorded)"
    head = ["Suite", "Items", f"Same count as {peer}", "Pleach's readings"]
    head += [f"Readings of {peer}", "Items with `cheap` as recorded"]
    rows = [
        [
            f"{duel.corpus} {duel.suite}",
            f"{len(duel.items):,}",
            f"{duel.agreeing():,}",
            f"{sum(duel.pleach.counts.values()):,}",
            f"{sum(duel.cheap.counts.values()):,}",
            f"{duel.as_recorded(duel.cheap):,}",
        ]
        for duel in bench.duels.values()
    ]
    return table("Readings", head, rows)


def miscounts(bench: Bench) -> list[str]:
    """The suites whose counts must be exact and are not.

    On the newer ERG they need not be: PET has no idiom check, and its morphology differs.
    """
    return [
        f"the counts of readings differ on {duel.corpus} {duel.suite}"
        for duel in bench.duels.values()
        if duel.corpus == OLD_ERG
        and min(duel.agreeing(), duel.as_recorded(duel.pleach)) < len(duel.items)
    ]


def growth(bench: Bench) -> str:
    """The median time for a sentence, by its length."""
    suites = {OLD_ERG: ["hike"], NEW_ERG: ["hike", "hike-long"]}
    rows = []
    for name, names in suites.items():
        bands: defaultdict[int, list[tuple[Duel, int]]] = defaultdict(list)
        for duel in (bench.duel(name, suite) for suite in names):
            for line in duel.pleach.seconds:
                words = len(duel.items[line].sentence.split())
                bands[(words - 1) // WORDS_IN_A_BAND].append((duel, line))
        for band, members in sorted(bands.items()):
            words_in_band = (
                f"{band * WORDS_IN_A_BAND + 1}–{(band + 1) * WORDS_IN_A_BAND}"
            )
            rows.append([name, words_in_band, *_band_cells(members)])
    head = ["Grammar", "Words", "Sentences", "Readings", "Pleach", "`cheap`", "Ratio"]
    return table(
        "Growth with sentence length (medians, hike and hike-long)", head, rows
    )


def _band_cells(members: list[tuple[Duel, int]]) -> list[str]:
    count = median(duel.pleach.counts.get(line, 0) for duel, line in members)
    ours = median(duel.pleach.seconds[line] for duel, line in members)
    cells = [str(len(members)), f"{count:,.0f}", duration(ours)]
    theirs = [d.cheap.seconds[line] for d, line in members if line in d.cheap.seconds]
    if not theirs:
        return [*cells, "not run", ""]
    return [*cells, duration(median(theirs)), times(median(theirs) / ours)]


def generation(bench: Bench) -> str:
    """Generating from the treebank's MRSs, against parsing their sentences."""
    entry = bench.warm_entry(NEW_ERG)
    items = bench.corpora[NEW_ERG].items("mrs", bench.first)
    sentences = [item.sentence for item in items if item.mrs]
    meanings = [item.mrs for item in items if item.mrs]
    generated, parsed = map(
        Batch.median,
        in_turn(
            bench.runs,
            partial(bench.pleach.answer, ["generate", entry], meanings),
            partial(bench.pleach.answer, ["parse", entry], sentences),
        ),
    )
    if not parsed.seconds:
        raise BenchError("timing single sentences takes at least two")
    ours, other = median(generated.seconds.values()), median(parsed.seconds.values())
    realised = sum(count > 0 for count in generated.counts.values())
    head = ["Items", "Realised", "Generating", "Parsing", "Ratio", "Must", "Met"]
    row = [str(len(meanings)), str(realised), duration(ours), duration(other)]
    row += [times(ours / other), f"at most {GENERATION_MUST}×"]
    row += ["must" if ours <= GENERATION_MUST * other else "**no**"]
    title = f"Generation against parsing (medians, all results printed, {NEW_ERG} mrs)"
    return table(title, head, [row])


SECTIONS: dict[str, Callable[[Bench], str]] = {
    "growth": growth,
    "generate": generation,
}
