"""Twists worth weighing, from the sides that have been scored and from the grid's shape. The key plays no part."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np

from acrosser.engine.tricks.gains import TrickGains
from acrosser.engine.tricks.state import PuzzleState
from acrosser.engine.tricks.twists import ANY, NOTHING, Guess, Twist

FAINT = -4.0  # the least gain of one run that counts as evidence for a string
SHARED = 5  # rebus strings for each run,
ALTERED = 3  # and twists of each other kind
PAIRED = 3  # strings of each direction are paired into two-way cells
TURN_SLACK = 2.0  # nats by which a run may read worse backwards and still be tried so


def pooled(gains: TrickGains, saving: Callable[[str], float], count: int) -> list[str]:
    """The strings that help most over the whole grid, and in more than one run. The best run counts half."""
    best: dict[str, dict[int, float]] = defaultdict(dict)
    for (run, _), own in gains.readings(FAINT).items():
        for gain, text in own:
            best[text][run] = max(gain - FAINT, best[text].get(run, 0.0))
    totals = {text: sum(own.values()) - max(own.values()) / 2 for text, own in best.items() if len(own) > 1}
    return sorted(totals, key=lambda text: -totals[text] - saving(text))[:count]


def shared(gains: TrickGains, least: float, hope: Callable[[str], float]) -> Iterator[Guess]:
    """Each run's best rebus strings, for both runs of the cell. ``hope`` is what a string may add to one run's gain."""
    state = gains.state
    ranked = []
    for (run, place), own in gains.readings(-np.inf).items():
        ranked += [(gain + hope(text), run, place, text) for gain, text in own]
    taken = Counter[int]()
    crowds: dict[int, dict[int, Twist]] = defaultdict(dict)
    for _, run, place, text in sorted((row for row in ranked if row[0] >= least), reverse=True):
        taken[run] += 1
        if taken[run] <= SHARED:
            unit = state.plain.runs[run].units[place]
            yield (state.rebus(unit, text),)
            for other in dict(state.sites[unit]).keys() - {run}:
                crowds[other].setdefault(unit, state.rebus(unit, text))
    for crowd in crowds.values():  # a run with several rebus cells may make sense only with all of them
        yield from (tuple(crowd.values())[:size] for size in range(2, len(crowd) + 1))


def agreed(gains: TrickGains) -> Iterator[Guess]:
    """The strings that both runs of a cell have suggested, however faintly."""
    state = gains.state
    tried = gains.readings(FAINT)
    for unit, sites in state.sites.items():
        if len(sites) == 2 and sites[0] in tried and sites[1] in tried:
            theirs = {text for _, text in tried[sites[1]]}
            yield from ((state.rebus(unit, text),) for _, text in tried[sites[0]] if text in theirs)


def heard_in(gains: TrickGains, units: Sequence[int], count: int) -> Iterator[Guess]:
    """The best strings of either run in these cells, however many better ones those runs have elsewhere."""
    state = gains.state
    tried = gains.readings(FAINT)
    for unit in units:
        for site in state.sites[unit]:
            yield from ((state.rebus(unit, text),) for _, text in tried.get(site, [])[:count] if text != NOTHING)


def unshared(gains: TrickGains, strings: Sequence[str]) -> Iterator[Guess]:
    """Cells that their two runs read differently.

    Each direction's best strings are paired, and the rarer word is written: the other is then its meaning. One of
    ``strings`` may also be read by one run alone.
    """
    state = gains.state
    lexicon = state.models.lexicon
    tried = {site: [text for _, text in own if text != NOTHING] for site, own in gains.readings(FAINT).items()}
    paired = list({text for own in tried.values() for text in own[:PAIRED]})
    ids = lexicon.lookup(paired)
    uses = dict(zip(paired, np.where(ids >= 0, lexicon.text_count[ids], 0).tolist(), strict=True))
    for unit, sites in state.sites.items():
        if len(sites) != 2 or not (sites[0] in tried or sites[1] in tried):
            continue
        for pair in product(*([(text, site) for text in tried.get(site, [])[:PAIRED]] for site in sites)):
            (written, site), (other, _) = sorted(pair, key=lambda read: (uses[read[0]], read[0]))
            if written not in other and other not in written:
                yield (Twist("rebus", *site, written, other),)
        for site, text, other in product(sites, strings, (NOTHING,) if unit in state.settled else (NOTHING, ANY)):
            if text in tried.get(site, ()):
                yield (Twist("rebus", *site, text, other),)


def echoed(state: PuzzleState, chosen: Sequence[Twist], units: Sequence[int]) -> Iterator[Guess]:
    """The commonest of the chosen cells that are read two ways, in other cells and either way round."""
    two_way = Counter(twist.strings for twist in chosen if twist.kind == "rebus" and twist.crossing)
    for strings, _ in two_way.most_common(1):
        for unit in units:
            if len(state.sites[unit]) == 2 and (strings[1] != ANY or unit not in state.settled):
                yield from ((Twist("rebus", *site, *strings),) for site in state.sites[unit])


def skipped(gains: TrickGains) -> Iterator[Guess]:
    """The string that the puzzle's runs skip one way, in the other cells that a run would gain by skipping."""
    state = gains.state
    texts = Counter(twist.letters for twist in state.twists if twist.crossing == NOTHING)
    crowds = defaultdict(list)
    for (text, _), (site, own) in product(texts.most_common(1), gains.readings(FAINT).items()):
        if any(read == NOTHING for _, read in own):
            for run, place in state.crossers(*site):
                crowds[run].append(twist := Twist("rebus", run, place, text, NOTHING))
                yield (twist,)
    yield from (tuple(crowd) for crowd in crowds.values() if len(crowd) > 1)


def altered(gains: TrickGains) -> Iterator[Guess]:
    """Each run's best twists other than a rebus."""
    found = sorted(((gain, side.twist) for side, gain in gains.by_side.items() if side.twist), reverse=True)
    taken = Counter[tuple[str, int]]()
    for gain, twist in found:
        taken[twist.kind, twist.run] += 1
        if gain > 0 and taken[twist.kind, twist.run] <= ALTERED:
            yield (twist,)
            if twist.kind == "replaced" and len(twist.letters) == 1:  # or the crossing run has the reverse
                sites = gains.state.crossers(twist.run, twist.place)
                yield from ((Twist("replaced", *site, twist.crossing, twist.letters),) for site in sites)


def backwards(state: PuzzleState, runs: Sequence[int]) -> Iterator[Guess]:
    """For answers that are not listed."""
    for run in runs:
        heard = state.heard(run)
        back, forth = state.models.lexicon.split(np.stack([heard[::-1], heard])).score
        if back > forth - TURN_SLACK:
            yield (Twist("reversed", run),)
