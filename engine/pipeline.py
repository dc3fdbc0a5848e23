"""The path of a batch, from puzzles to solutions."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import torch

from acrosser.conf.schema import Config, ExpertsConfig
from acrosser.engine.errors import ConfigError, PuzzleError
from acrosser.engine.experts.base import Opinion
from acrosser.engine.factors import Observer
from acrosser.engine.first_pass import BERKELEY, FirstPass, consult, first_pass
from acrosser.engine.formats.wordlists import read_word_list
from acrosser.engine.halving import in_halves
from acrosser.engine.models import Models
from acrosser.engine.packs.store import SHIPPED, Pack
from acrosser.engine.puzzle import Puzzle
from acrosser.engine.reading import read
from acrosser.engine.second_pass import conclude, search
from acrosser.engine.solution import Solution
from acrosser.engine.stopwatch import stage
from acrosser.engine.text import Alphabet
from acrosser.engine.tricks.trial import try_tricks
from acrosser.engine.wiring import Wiring, wire
from acrosser.kernels.notice import announce_compilation

BYTES_A_SCORE = 6  # one float32 that lasts, and one for the length being merged


def choose_device(config: Config) -> torch.device:
    try:
        device = torch.device(
            ("cuda" if torch.cuda.is_available() else "cpu") if config.device == "auto" else config.device
        )
        torch.zeros(1, device=device).cpu()
    except (RuntimeError, AssertionError, NotImplementedError, ImportError) as error:
        raise ConfigError(f"device={config.device}: {str(error).splitlines()[0][:120]}") from None
    if device.type != "cpu" and config.bp.backend in ("cpu", "reference"):
        raise ConfigError(f"bp.backend={config.bp.backend} needs device=cpu")
    return device


def endorsements(config: ExpertsConfig, alphabet: Alphabet) -> dict[str, float]:
    """A log weight for each entry of the user's word lists. Scores count relative to their own list."""
    weights: dict[str, float] = {}
    for path in config.word_lists:
        entries = read_word_list(path)
        scores = np.array([score for score in entries.values() if score is not None] or [0.0])
        middle, spread = float(np.median(scores)), float(scores.std()) or 1.0
        for entry, score in entries.items():
            standing = 0.0 if score is None else max(min((score - middle) / spread, 3.0), -3.0)
            if folded := alphabet.fold(entry):
                weight = config.word_list_bonus + config.word_list_slope * standing
                weights[folded] = max(weight, weights.get(folded, -math.inf))
    return weights


def needed_parts(pack: Pack, config: ExpertsConfig) -> list[str]:
    """Those that every solve reads, then the experts' own, which have their names."""
    merger = f"merger-{config.merger}"
    about = pack.about(merger) if merger in pack else {}
    experts = ["dual"] if config.merger == BERKELEY else [*about.get("dense", ()), *about.get("sparse", ())]
    return list(dict.fromkeys(["lexicon", "vocabulary", "bag", *(name for name in experts if name not in config.off)]))


class Engine:
    """Each stage takes the settings to use, so that a sweep can vary the later ones over one result of the earlier.

    ``consult`` reads ``experts.*``, ``propagate`` also ``bp.*``, and ``finish`` the rest. The pack, the device and the
    word lists are fixed when the engine is made.
    """

    def __init__(self, config: Config) -> None:
        pack = Pack(config.pack or SHIPPED)
        pack.read_ahead(*needed_parts(pack, config.experts))
        announce_compilation()
        if config.threads:
            torch.set_num_threads(config.threads)
        self.config = config
        self.models = Models(pack, choose_device(config), endorsements(config.experts, pack.alphabet))

    def cost_mb(self, puzzle: Puzzle) -> float:
        """The memory that a puzzle adds to a batch. Raises ``PuzzleError`` if it cannot be solved at all."""
        opened, lengths = set(puzzle.cells), [len(slot.cells) for slot in puzzle.slots]
        regular = lengths and all(slot.cells and opened.issuperset(slot.cells) for slot in puzzle.slots)
        if puzzle.given or puzzle.links or not regular:  # otherwise a run is a slot, and no reading is needed
            lengths = [len(run.units) for run in read(puzzle, self.models.alphabet, citations=False).runs]
        pairs = sum(len(self.models.vocabulary[length]) + 1000 * length for length in lengths)
        return BYTES_A_SCORE * pairs / 2**20

    @torch.no_grad()
    def consult(self, puzzles: Sequence[Puzzle], config: Config) -> tuple[Wiring, dict[str, Opinion]]:
        with stage("wire"):
            alphabet = self.models.alphabet
            wiring = wire([read(puzzle, alphabet, config.experts.cite) for puzzle in puzzles], alphabet)
        return wiring, consult(self.models, wiring.clues, config.experts)

    @torch.no_grad()
    def propagate(
        self,
        wiring: Wiring,
        opinions: Mapping[str, Opinion],
        config: Config,
        deadline: float = math.inf,
        observe: Observer | None = None,
    ) -> FirstPass:
        return first_pass(self.models, wiring, opinions, config, deadline, observe)

    @torch.no_grad()
    def finish(
        self, first: FirstPass, puzzles: Sequence[Puzzle], config: Config, deadline: float = math.inf
    ) -> list[Solution]:
        """``puzzles`` are only handed back in the solutions, keys and all."""
        outcome = search(first, config, deadline)
        solutions = conclude(first, outcome, config)
        tricky = config.tricks.enabled and self.models.pack.manifest.get("tricks", True)
        if tricky and config.search.rounds and config.search.scorer == "fitted":
            with stage("tricks"):
                solutions = try_tricks(first, outcome, solutions, config, deadline)
        return [replace(solution, puzzle=puzzle) for solution, puzzle in zip(solutions, puzzles, strict=True)]

    def solve(self, puzzles: Sequence[Puzzle]) -> list[Solution]:
        """One batch. If memory runs out, it is solved in halves."""

        def attempt(part: Sequence[Puzzle]) -> list[Solution]:
            config, deadline = self.config, time.monotonic() + (self.config.time_limit or math.inf)
            return self.finish(self.propagate(*self.consult(part, config), config, deadline), part, config, deadline)

        def alone(puzzle: Puzzle, error: Exception) -> Solution:
            raise PuzzleError(f"{puzzle.path or 'puzzle'}: out of memory") from None

        return in_halves(puzzles, attempt, out_of_memory, alone)


def out_of_memory(error: BaseException) -> bool:
    """PyTorch's CPU allocator raises a plain ``RuntimeError``."""
    return isinstance(error, MemoryError | torch.OutOfMemoryError) or "can't allocate memory" in str(error)
