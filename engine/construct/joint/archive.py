"""The best grids so far, one for each niche, so that the search does not settle on a single idea."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from acrosser.engine.construct.beam import Found
from acrosser.engine.construct.rules import thematic_runs
from acrosser.engine.construct.word_lists import WordLists

_SHARED = 0.5  # two grids with more of their thematic crossings in common are in one niche


def keep_varied(grids: Iterable[Found], lexicon: WordLists, count: int) -> list[Found]:
    """Up to ``count``, best first, none in the niche of a better one. Of equals, the earlier stays."""
    kept: list[Found] = []
    niches: list[set[frozenset[str]]] = []
    for found in sorted(grids, key=lambda found: found.rank, reverse=True):
        own = _crossings(found, lexicon)
        if len(kept) < count and all(len(own & other) <= _SHARED * min(len(own), len(other)) for other in niches):
            kept.append(found)
            niches.append(own)
    return kept


def _crossings(found: Found, lexicon: WordLists) -> set[frozenset[str]]:
    """The pairs of thematic words that cross. Shifting or transposing a block of words leaves them the same."""
    words = defaultdict(set)
    for run in thematic_runs(lexicon.decode(found.codes), lexicon):
        for cell in run.cells:
            words[cell].add(run.text)
    return {frozenset(pair) for pair in words.values() if len(pair) == 2}
