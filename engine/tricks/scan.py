"""Fit listed answers to runs' crossings in other ways than the plain one, and note what each run alone would gain."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from acrosser.engine.bp.propagate import RULED_OUT
from acrosser.engine.models.device import each_to_host
from acrosser.engine.tricks.gains import Side, TrickGains
from acrosser.engine.tricks.rough import RoughScorer
from acrosser.engine.tricks.twists import NOTHING, Kind, Twist
from acrosser.kernels.cpu.splice import splices
from acrosser.kernels.cpu.threads import over_rows

CHUNK = 96  # leads whose fits are held at once, and copied from the device together
SPLICES = 8  # for each lead, length and gap
LEAST_GAIN = -7.0
LEAST_SCORE = -20.0  # an unlisted string does as well as a splice below this
# The least score of an answer with letters added or replaced, or round a corner. A pun's base phrase seldom has it.
ANSWERS_CLUE = -12.0
MAY_ANSWER_CLUE = -15.0  # once a puzzle has shown signs of a trick
MOST_ADDED = 4  # letters
MOST_REPLACED = 2
MIN_LEG = 2  # letters before a corner, and after it
MIN_KEPT = 3  # letters of the run, beside added or replaced ones


class Lead(NamedTuple):
    """A run in which to look for another answer."""

    gains: TrickGains
    run: int
    kinds: frozenset[Kind]
    least: float = ANSWERS_CLUE
    reopened: int | None = None  # the place of a rebus cell that is to be read afresh


class _Job(NamedTuple):
    """For the kernel, with the answers of one length."""

    clue: str
    messages: np.ndarray  # [L, A]
    gap: int
    least: float
    note: Callable[[int, np.ndarray, float], None]  # takes the gap's place, its letters and the weight of each splice


class _Gapped:
    """A lead's crossings, for answers that differ from the run in one stretch."""

    def __init__(self, lead: Lead) -> None:
        state = lead.gains.state
        self.lead = lead
        self.clue, _, logs = state.question(lead.run)
        sizes = list(state.sizes(lead.run))
        if lead.reopened is not None:
            span = state.span(lead.run, lead.reopened)
            sizes[lead.reopened] = 1
            logs = np.concatenate([logs[: span.start], np.full_like(logs[:1], RULED_OUT), logs[span.stop :]])
        self.logs = logs  # [L, A]
        self.places = np.repeat(np.arange(len(sizes)), sizes).tolist()  # of each letter, in the plain run
        peaks = logs.max(1).clip(0)
        self.messages = logs - peaks[:, None]
        self.peaks = peaks.tolist()
        self.offset = float(peaks.sum() - state.scores[lead.run])  # from a splice's weight to its gain

    def jobs(self, longest: int) -> Iterator[tuple[int, _Job]]:
        """Each with the length of its answers."""
        L = len(self.logs)
        kinds = self.lead.kinds
        least = max(LEAST_GAIN - self.offset, LEAST_SCORE)
        strict = max(-self.offset, self.lead.least)

        def job(gap: int, least: float) -> _Job:
            return _Job(self.clue, self.messages, gap, least, partial(self._note, gap))

        if kinds & {"rebus", "hidden"}:
            yield from ((M, job(1, least)) for M in range(L + 1, L + longest))
        for gap in range(1, min(MOST_ADDED, L - MIN_KEPT) + 1):
            if "added" in kinds or (gap == 1 and "rebus" in kinds):
                yield L - gap, job(gap, strict)
            if "replaced" in kinds and gap <= MOST_REPLACED:
                yield L, job(gap, strict)

    def _note(self, gap: int, at: int, codes: np.ndarray, weight: float) -> None:
        for side, gain in self._sides(gap, at, codes, weight):
            _note(self.lead.gains, side, gain)

    def _sides(self, gap: int, at: int, codes: np.ndarray, weight: float) -> Iterator[tuple[Side, float]]:
        """The ways to read a splice's ``codes`` in a gap, with their gains."""
        gains, run, kinds, _, reopened = self.lead
        state = gains.state
        alphabet = state.models.alphabet
        place = self.places[at]
        letters = alphabet.decode(codes)
        unit = state.plain.runs[run].units[place]
        gain = weight + self.offset - sum(self.peaks[at : at + gap])
        is_open = unit in state.sites and (unit not in state.settled or place == reopened)
        if "rebus" in kinds and gap == 1 and len(letters) != 1 and is_open:
            yield Side(run, ((place, letters or NOTHING),)), gain
        if len(letters) > gap and "hidden" in kinds and gain + self.peaks[at] > 0:
            yield Side(run, twist=Twist("hidden", run, place + 1, letters[1:])), gain + self.logs[at, codes[0]]
            yield Side(run, twist=Twist("hidden", run, place, letters[:-1])), gain + self.logs[at, codes[-1]]
        kind: Kind = "replaced" if letters else "added"
        if len(letters) <= gap and kind in kinds:
            crossing = alphabet.decode(self.logs[at : at + gap].argmax(1))
            yield Side(run, twist=Twist(kind, run, place, letters, crossing)), gain


def _rerouted(lead: Lead) -> Iterator[tuple[int, _Job]]:
    """The run backwards, and leaving its line at each crossing for either end of the crossing run."""
    gains, run, kinds, least, _ = lead
    state = gains.state
    twists = [Twist("reversed", run)] * ("reversed" in kinds)
    for place in range(MIN_LEG - 1, len(state.sizes(run))) if "turned" in kinds else ():
        for (onto, corner), step in product(state.crossers(run, place), (1, -1)):
            if len(state.plain.runs[onto].units[corner::step]) >= MIN_LEG:
                twists.append(Twist("turned", run, place, onto=onto, step=step))
    for twist in twists:
        side = Side(run, twist=twist)
        clue, _, logs = gains.question(side)
        peaks = logs.max(1, keepdims=True)
        note = partial(_note_whole, gains, side, float(peaks.sum() - state.scores[run]))
        yield len(logs), _Job(clue, logs - peaks, 0, LEAST_SCORE if twist.kind == "reversed" else least, note)


def _note(gains: TrickGains, side: Side, gain: float) -> None:
    if gain > gains.by_side.get(side, LEAST_GAIN):
        gains.by_side[side] = float(gain)


def _note_whole(gains: TrickGains, side: Side, offset: float, at: int, codes: np.ndarray, weight: float) -> None:
    _note(gains, side, weight + offset)


def _run_jobs(rough: RoughScorer, M: int, jobs: Sequence[_Job], clues: list[str], fits: np.ndarray) -> None:
    codes = rough.models.vocabulary[M].codes
    table = np.array([(clues.index(job.clue), len(job.messages), job.gap) for job in jobs])
    messages = np.zeros((len(jobs), table[:, 1].max(), len(rough.models.alphabet)), np.float32)
    for n, job in enumerate(jobs):
        messages[n, : len(job.messages)] = job.messages
    weights = np.array([[job.least] * SPLICES for job in jobs], np.float32)
    items = np.full(weights.shape, -1)
    logits = np.ascontiguousarray(fits), rough.priors.log_prior(M), rough.norms(clues)
    over_rows(splices, len(jobs), codes, *logits, table, messages, weights, items)
    found = items >= 0
    for n, item, weight in zip(
        found.nonzero()[0].tolist(), items[found].tolist(), weights[found].tolist(), strict=True
    ):
        L = len(jobs[n].messages)
        answer, at = divmod(item, L)
        jobs[n].note(at, codes[answer, at : at + jobs[n].gap + M - L], weight)


def scan(rough: RoughScorer, leads: Sequence[Lead], longest: int) -> None:
    """Enter the sides that the leads suggest into their gains. Leads of like lengths read the answers together."""
    leads = sorted(leads, key=lambda lead: sum(lead.gains.state.sizes(lead.run)))
    for start in range(0, len(leads), CHUNK):
        jobs = defaultdict(list)
        for lead in leads[start : start + CHUNK]:
            for M, job in chain(_Gapped(lead).jobs(longest), _rerouted(lead)):
                if job.least < 0 and len(rough.models.vocabulary[M]):
                    jobs[M].append(job)
        clues = {M: list(dict.fromkeys(job.clue for job in own)) for M, own in jobs.items()}
        each = each_to_host((rough.fits(clues[M], M) for M in jobs), rough.models.device)
        for M, fits in zip(jobs, each, strict=True):
            _run_jobs(rough, M, jobs[M], clues[M], fits)
