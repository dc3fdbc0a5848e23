"""Fit the second-pass correction so that the key beats the edits that local search would propose to it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from acrosser.conf.schema import Config
from acrosser.engine.decode.letters import decode
from acrosser.engine.scorers.parts import ScorerParts
from acrosser.engine.scorers.rescorer import Correction, SearchFeatures
from acrosser.engine.scorers.select import scorer_of, unfitted
from acrosser.engine.search.climb import LocalSearch
from acrosser.engine.search.objective import Effects
from acrosser.engine.search.proposals import distinct, region_edits
from acrosser.train.fit.validation import SlimPass, Solved

HOPELESS = -9.0  # edits that lose by more than this before fitting teach nothing
MAX_WRONG = 12  # cells; a puzzle with more has a trick, and its key does not answer its clues
SOFT_LIMIT = 4.0  # nats beyond which a loss grows only logarithmically, for the tricks that remain
HARD, EASY_SHARE = -6.0, 0.06  # a log prior, and the share of the answers above it that get blind choices
BLIND_LETTERS, BLIND_WEIGHT = 4, 0.3
STEPS, RATE = 250, 0.02
PULLS = 3.0, 6.0  # squared-weight penalties on the direct and hidden layers, against a loss summed over cells


class EditExamples(NamedTuple):
    """The edits of one batch's keys, and the strings that they trade."""

    slots: np.ndarray  # [N] ascending
    codes: np.ndarray  # [N, L]
    edit: np.ndarray  # [R] for each edit and slot that it touches,
    before: np.ndarray  # [R] the strings
    after: np.ndarray
    rest: np.ndarray  # [edits]
    choice: np.ndarray  # [edits] the edits of one choice compete with the key and with each other
    weight: np.ndarray  # [choices]


def _blind_choices(climber: LocalSearch, key: np.ndarray, fair: np.ndarray) -> tuple[Effects, np.ndarray, np.ndarray]:
    """A few letters of each answer, to be chosen without the crossing's help: edits, their choices, and weights.

    Real contests are too few to fit on, since crossings settle nearly all. Easy answers are sampled and weighted up.
    """
    wiring, ledger, rng = climber.wiring, climber.cache, np.random.default_rng(0)
    A, every, strings = len(wiring.clues.alphabet), np.arange(len(wiring.clues)), wiring.strings(key)
    chance = np.where(climber.first.log_prior(every, strings) < HARD, 1.0, EASY_SHARE) * fair[wiring.slot_puzzle]
    edge_chance = (chance * np.minimum(BLIND_LETTERS / wiring.clues.lengths, 1))[wiring.edge_slot]
    edges = np.flatnonzero(rng.random(len(edge_chance)) < edge_chance)
    choice, letter = np.nonzero(np.arange(A) != key[wiring.slot_cells.values[edges], None])
    slot = wiring.edge_slot[edges][choice]
    codes = strings[slot]
    codes[np.arange(len(slot)), edges[choice] - wiring.slot_cells.starts[slot]] = letter
    before, after = ledger.enter(every, strings)[slot], ledger.enter(slot, codes)
    kept = np.flatnonzero(ledger.scores[after] - ledger.scores[before] > HOPELESS)
    effects = Effects(np.arange(len(kept)), slot[kept], before[kept], after[kept], np.zeros(len(kept)))
    return effects, choice[kept], BLIND_WEIGHT / chance[wiring.edge_slot[edges]]


@torch.no_grad()
def contest(parts: ScorerParts, solved: Solved, config: Config) -> EditExamples:
    first, wiring = solved.first, solved.first.wiring
    scorer = scorer_of(SearchFeatures(parts, first, config.bp.enumeration), unfitted())
    climber, decoded = LocalSearch(first, scorer, config.search), decode(first, config.decode)
    found = climber.climb(decoded).letters
    key = np.where(solved.key >= 0, solved.key, found)
    wrong = np.bincount(wiring.cell_puzzle, np.where(solved.key >= 0, found != key, MAX_WRONG + 1))
    fair = wrong <= MAX_WRONG
    regions = [region_edits(wiring, key, np.where(fair[wiring.cell_puzzle], other, key)) for other in (decoded, found)]
    proposals = distinct([climber.proposals(key, fair), *regions], wiring)
    gains = climber.effects(key, proposals).gains(climber.cache.scores)
    proposals = proposals.take(np.flatnonzero(gains > HOPELESS))
    real, ledger = climber.effects(key, proposals), climber.cache
    cell = proposals.changes.values[proposals.changes.starts[:-1]] // len(wiring.clues.alphabet)
    blind, choice, weight = _blind_choices(climber, key, fair)
    before, after = np.append(real.before, blind.before), np.append(real.after, blind.after)
    rows = np.union1d(before, after)
    rows = rows[np.argsort(ledger.slots[rows], kind="stable")]
    place = np.zeros(len(ledger.slots), np.int64)
    place[rows] = np.arange(len(rows))
    traded = np.append(real.proposal, len(real.rest) + blind.proposal), place[before], place[after]
    choices = np.append(cell, len(key) + choice), np.append(np.ones(len(key)), weight)
    return EditExamples(ledger.slots[rows], ledger.codes[rows], *traded, np.append(real.rest, blind.rest), *choices)


def edit_gains(net: Correction, held: EditExamples, evidence: Tensor) -> Tensor:
    scores, edit = net(evidence), torch.from_numpy(held.edit)
    return torch.from_numpy(held.rest).index_add(0, edit, (scores[held.after] - scores[held.before]).double())


def rival_odds(net: Correction, held: EditExamples, evidence: Tensor) -> Tensor:
    """For each choice, the summed odds of its edits against the key."""
    gains, choice = edit_gains(net, held, evidence), torch.from_numpy(held.choice)
    return gains.new_zeros(len(held.weight)).index_add(0, choice, gains.clamp(max=60).exp())


def contest_loss(net: Correction, held: EditExamples, evidence: Tensor) -> Tensor:
    return SOFT_LIMIT * (rival_odds(net, held, evidence).log1p() / SOFT_LIMIT).log1p() @ torch.from_numpy(held.weight)


def fit_correction(
    contests: Sequence[tuple[EditExamples, Tensor]], groups: list[str], pulls: tuple[float, float] = PULLS
) -> Correction:
    torch.manual_seed(0)
    net = Correction(groups)
    optimiser = torch.optim.Adam(net.parameters(), RATE)
    for step in range(STEPS if contests else 0):
        optimiser.param_groups[0]["lr"] = RATE * min((step + 1) / 10, 1 - step / STEPS)
        optimiser.zero_grad()
        hidden = net.net.up.weight.square().sum() + net.net.down.weight.square().sum()
        (pulls[0] * net.net.direct.weight.square().sum() + pulls[1] * hidden).backward()
        for held, evidence in contests:
            contest_loss(net, held, evidence).backward()
        optimiser.step()
    return net.requires_grad_(False)


class Gathered(NamedTuple):
    """A batch's examples, with the rescorer's features of their strings."""

    first: SlimPass
    examples: EditExamples
    features: Tensor


@torch.no_grad()
def gather_examples(parts: ScorerParts, batches: Iterable[Solved], groups: list[str], config: Config) -> list[Gathered]:
    found = []
    for solved in batches:
        held = contest(parts, solved, config)
        if len(held.rest):
            features = SearchFeatures(parts, solved.first, config.bp.enumeration).gather(held.slots, held.codes, groups)
            found.append(Gathered(SlimPass.of(solved.first, held.slots, held.codes), held, features))
    return found


def fit_rescorer(gathered: Sequence[Gathered], groups: list[str]) -> Correction:
    return fit_correction([(held, features) for _, held, features in gathered], groups)
