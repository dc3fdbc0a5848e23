"""The loop of local search, after section 5 of Wallace et al. (2022).

Departures: every edit that is the best in all its slots is applied in the same round, there are more kinds of proposal,
and the default scorer is ``rescorer``'s rather than the byte model alone.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from acrosser.conf.schema import SearchConfig
from acrosser.engine.bp.cost import searchable
from acrosser.engine.bp.first_pass import FirstPass
from acrosser.engine.bp.propagate import cell_priors
from acrosser.engine.decode.candidates import Pool, gather_pool
from acrosser.engine.models.device import to_host
from acrosser.engine.scorers.judge import OutOfTimeError
from acrosser.engine.scorers.rescorer import Scorer
from acrosser.engine.search import proposals as propose
from acrosser.engine.search.objective import Effects, effects, winners
from acrosser.engine.search.proposals import KINDS, Proposals
from acrosser.engine.search.regions import resolve
from acrosser.engine.search.score_cache import ScoreCache

REGION_ROUNDS = (1, 2)  # after a round has filled the cache; the first of them also brings new candidates


class Step(NamedTuple):
    cells: np.ndarray
    before: np.ndarray
    after: np.ndarray
    gain: float
    kind: str


class Round(NamedTuple):
    """The edits that one round weighed."""

    letters: np.ndarray  # [C] before them
    proposals: Proposals
    gains: np.ndarray
    puzzles: np.ndarray  # [P] a mask of those that took part


@dataclass
class SearchResult:
    letters: np.ndarray  # [C]
    rivals: np.ndarray  # [C] the summed odds of the edits that would change the cell
    scores: np.ndarray  # [S] of the strings in the grid; zeros without a search
    steps: list[Step] = field(default_factory=list)
    timed_out: bool = False
    before_review: SearchResult | None = None
    rounds: tuple[Round, ...] = ()  # the last that each puzzle took part in, oldest first

    @property
    def unreviewed(self) -> SearchResult:
        """Tricks are judged on this: their prices are in its scores, and the review smooths over their traces."""
        return self.before_review or self


class LocalSearch:
    def __init__(self, first: FirstPass, scorer: Scorer, config: SearchConfig) -> None:
        self.first = first
        self.wiring = first.wiring
        self.config = config
        self.cache = self.new_cache(scorer)
        self.priors = cell_priors(self.wiring, first.unlisted.unigram, config.letter_prior)
        self.beliefs = first.beliefs
        self._host_priors, self.marginals = to_host([self.priors, first.beliefs.letters])
        self.pool: Pool | None = None

    def new_cache(self, scorer: Scorer) -> ScoreCache:
        return ScoreCache(scorer, self.wiring.padded_cells.shape[1], len(self.wiring.clues.alphabet))

    def _doubts(self, letters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The slots that hold an unlisted string, and those that are doubtful for any reason."""
        wiring = self.wiring
        unlisted = ~self.first.is_listed(np.arange(len(wiring.clues)), wiring.strings(letters))
        unsure = self.marginals[np.arange(len(letters)), letters] < self.config.doubt
        return unlisted, unlisted | (np.bincount(wiring.edge_slot, unsure[wiring.slot_cells.values]) > 0)

    def _grow_pool(self, wanted: np.ndarray) -> Pool:
        new = gather_pool(self.first, self.beliefs.incoming, wanted, self.config)
        return new if self.pool is None else Pool(*map(np.concatenate, zip(self.pool, new, strict=True)))

    def proposals(self, letters: np.ndarray, puzzles: np.ndarray, round_: int = 0) -> Proposals:
        """For the puzzles in the mask."""
        wiring = self.wiring
        config = self.config
        puzzles = puzzles & searchable(wiring)
        unlisted, wanted = (mask & puzzles[wiring.slot_puzzle] for mask in self._doubts(letters))
        cells = puzzles[wiring.cell_puzzle]
        parts = propose.letter_edits(wiring, self.marginals, letters, cells, config.letter_threshold)
        if config.word_edits:
            allowed = self.marginals >= config.word_threshold
            lexicon = self.first.models.lexicon
            parts.append(propose.word_edits(wiring, lexicon, letters, np.flatnonzero(unlisted), allowed))
        regions = []
        if config.regions and round_ in REGION_ROUNDS:
            self.cache.enter(np.arange(len(wanted)), wiring.strings(letters))
            self.beliefs = resolve(self.first, self.cache, self.beliefs, wanted, self.priors, config.region_sharpness)
            other = np.where(cells, self.beliefs.letters.argmax(1).cpu().numpy(), letters)
            regions.append(propose.region_edits(wiring, letters, other))
        if self.pool is None or (regions and round_ == REGION_ROUNDS[0]):
            self.pool = self._grow_pool(wanted)
        return propose.distinct([*parts, propose.slot_edits(wiring, self.pool, letters, wanted), *regions], wiring)

    def effects(self, letters: np.ndarray, proposals: Proposals, cache: ScoreCache | None = None) -> Effects:
        return effects(self.wiring, cache or self.cache, self._host_priors, self.config.duplicate, letters, proposals)

    def rate(self, result: SearchResult, proposals: Proposals, gains: np.ndarray, puzzles: np.ndarray) -> None:
        """Set the rivals of the puzzles in the mask."""
        changes = proposals.changes
        cells = changes.values // len(self.wiring.clues.alphabet)
        odds = np.bincount(cells, np.exp(np.minimum(gains, 0))[changes.owners], len(result.letters))
        result.rivals = np.where(puzzles[self.wiring.cell_puzzle], odds, result.rivals)
        earlier = (old._replace(puzzles=old.puzzles & ~puzzles) for old in result.rounds)
        latest = Round(result.letters.copy(), proposals, gains.copy(), puzzles.copy())
        result.rounds = (*(old for old in earlier if old.puzzles.any()), latest)

    def apply(self, result: SearchResult, proposals: Proposals, found: Effects, gains: np.ndarray) -> np.ndarray:
        """Make the winning edits. Returns a mask of the puzzles that changed."""
        wiring = self.wiring
        letters = result.letters
        changed = np.zeros(len(wiring.readings), bool)
        for n in winners(found, gains, self.config.min_gain, len(wiring.clues)):
            cells, after = np.divmod(proposals.changes.row(n), len(wiring.clues.alphabet))
            result.steps.append(Step(cells, letters[cells], after, float(gains[n]), KINDS[proposals.kind[n]]))
            letters[cells] = after
            changed[wiring.cell_puzzle[cells[0]]] = True
        return changed

    def scores(self, letters: np.ndarray) -> np.ndarray:
        rows = self.cache.enter(np.arange(len(self.wiring.clues)), self.wiring.strings(letters))
        return self.cache.scores[rows]

    def climb(self, letters: np.ndarray, deadline: float = math.inf) -> SearchResult:
        """A scorer that runs out of time leaves the edits made so far, without scores."""
        result = SearchResult(letters.copy(), np.zeros(len(letters)), np.zeros(len(self.wiring.clues)))
        try:
            self._edit(result, deadline)
            result.scores = self.scores(result.letters)
        except OutOfTimeError:
            result.timed_out = True
        return result

    def _edit(self, result: SearchResult, deadline: float) -> None:
        config = self.config
        letters = result.letters
        active = np.ones(len(self.wiring.readings), bool)
        for round_ in range(config.rounds):
            if time.monotonic() > deadline:
                result.timed_out = True
                break
            proposals = self.proposals(letters, active, round_)
            found = self.effects(letters, proposals)
            gains = found.gains(self.cache.scores)
            self.rate(result, proposals, gains, active)
            active = self.apply(result, proposals, found, gains) | (config.regions and round_ < REGION_ROUNDS[0])
            if not active.any():
                break
