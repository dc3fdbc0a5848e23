"""The path of a batch, from puzzles to solutions."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

import torch

from acrosser.conf.schema import BERKELEY, Config, ExpertsConfig
from acrosser.engine.base.halving import in_halves
from acrosser.engine.base.puzzle import Puzzle, Slot
from acrosser.engine.base.solution import Solution
from acrosser.engine.base.stopwatch import stage
from acrosser.engine.bp.cascade import Cascade
from acrosser.engine.bp.cost import cost_mb
from acrosser.engine.bp.factors import Observer
from acrosser.engine.bp.first_pass import Bp, FirstPass
from acrosser.engine.decode.run import decode_grids
from acrosser.engine.errors import PuzzleError
from acrosser.engine.experts.base import Opinion
from acrosser.engine.experts.registry import Experts
from acrosser.engine.experts.reuse import Known
from acrosser.engine.merge.lookup import look_up
from acrosser.engine.merge.select import Mergers
from acrosser.engine.models.device import BatchLimits, batch_limits, choose_device, out_of_memory
from acrosser.engine.models.lexicon import MAX_WORD
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.models.user_lists import endorsements
from acrosser.engine.packs.store import SHIPPED, Pack
from acrosser.engine.results.run import Results, SolvedBatch
from acrosser.engine.scorers.select import Scorers
from acrosser.engine.search.run import Search
from acrosser.engine.tricks.probe import Prober
from acrosser.engine.tricks.run import Tricks
from acrosser.engine.wiring.batch import Wiring, wire
from acrosser.engine.wiring.reading import Reading, read
from acrosser.kernels.cpu.notice import announce_compilation


class Pipeline:
    """The stages over one pack. Each loads what it needs once, and takes its settings with every call.

    A solve is three steps, so that a sweep can vary the settings of the later ones over one result of the earlier:
    ``consult`` reads ``experts.*``, ``propagate`` also ``bp.*``, and ``finish`` the rest.
    """

    def __init__(self, models: LoadedPack) -> None:
        self.models = models
        self.experts: Experts = Experts(models, lambda clues, count: look_up(self.experts, self.mergers, clues, count))
        self.mergers: Mergers = Mergers(self.experts)
        self.bp = Bp(models)
        self.cascade = Cascade(self.experts, self.mergers, self.bp)
        self.scorers = Scorers(models, self.bp)
        self.search = Search(self.scorers)
        self.results = Results(models.pack)
        self.prober = Prober(self.experts, self.mergers, self.bp, self.scorers)
        self.tricks = Tricks(models, self.solve_readings, self.prober, self.results)

    def solve_batch(
        self, puzzles: Sequence[Puzzle], config: Config, deadline: float = math.inf, wiring: Wiring | None = None
    ) -> list[Solution]:
        wiring, opinions = self.consult(puzzles, config, wiring)
        first = self.propagate(wiring, opinions, config, deadline)
        return self.finish(first, puzzles, config, deadline)

    def wire(self, puzzles: Sequence[Puzzle], config: Config) -> Wiring:
        """It needs no device, so it can be done ahead."""
        with stage("wire"):
            readings = [read(puzzle, self.models.alphabet, config.experts.cite) for puzzle in puzzles]
            return wire(readings, self.models.alphabet)

    @torch.no_grad()
    def consult(
        self, puzzles: Sequence[Puzzle], config: Config, wiring: Wiring | None = None
    ) -> tuple[Wiring, dict[str, Opinion]]:
        """Wiring, then experts. Under a cascade the slow ones are left to ``propagate``."""
        wiring = wiring or self.wire(puzzles, config)
        return wiring, self.experts.ask(wiring.clues, config.experts, later=self.cascade.slow_experts(config.experts))

    @torch.no_grad()
    def propagate(
        self,
        wiring: Wiring,
        opinions: Mapping[str, Opinion],
        config: Config,
        deadline: float = math.inf,
        observe: Observer | None = None,
    ) -> FirstPass:
        """Merging, then belief propagation."""
        if self.cascade.quick_merger(config.experts):
            return self.cascade.run(wiring, opinions, config, deadline, observe)
        merging = self.mergers.select(wiring.clues, opinions, config.experts)
        return self.bp.run(wiring, merging, config, deadline, observe)

    @torch.no_grad()
    def refine(self, first: FirstPass, config: Config, deadline: float = math.inf) -> SolvedBatch:
        """Decoding, then local search."""
        decoding = decode_grids(first, config, deadline)
        return SolvedBatch(first, self.search.run(first, decoding, config, deadline))

    @torch.no_grad()
    def finish(
        self, first: FirstPass, puzzles: Sequence[Puzzle], config: Config, deadline: float = math.inf
    ) -> list[Solution]:
        """``refine``, then results and tricks. ``puzzles`` are only handed back in the solutions, keys and all."""
        solved = self.refine(first, config, deadline)
        solutions = self.results.assemble(solved, config)
        if self.tricks.enabled(config):
            solutions = self.tricks.improve(solved, solutions, config, deadline)
        return [replace(solution, puzzle=puzzle) for solution, puzzle in zip(solutions, puzzles, strict=True)]

    def solve_readings(self, readings: Sequence[Reading], config: Config, deadline: float, known: Known) -> SolvedBatch:
        """The same stages for the other readings that tricks try."""
        wiring = wire(readings, self.models.alphabet)
        opinions = self.experts.ask(wiring.clues, config.experts, known, self.cascade.slow_experts(config.experts))
        return self.refine(self.propagate(wiring, opinions, config, deadline), config, deadline)


def needed_parts(pack: Pack, config: ExpertsConfig) -> list[str]:
    """Those that every solve reads, then the experts' own, which have their names."""
    merger = f"merger-{config.merger}"
    about = pack.about(merger) if merger in pack else {}
    experts = ["dual"] if config.merger == BERKELEY else [*about.get("dense", ()), *about.get("sparse", ())]
    return list(dict.fromkeys(["lexicon", "vocabulary", "bag", *(name for name in experts if name not in config.off)]))


def _every_length(longest: int) -> Puzzle:
    """A slot of each length, with too vague a clue for any stage to be spared."""
    rows = range(1, longest)
    slots = tuple(Slot(row, "across", tuple((row, c) for c in range(row + 1)), "Some ___ thing") for row in rows)
    blocks = frozenset((row, c) for row in range(longest) for c in range(longest) if not row or c > row)
    return Puzzle(longest, longest, slots, blocks)


class Engine(Pipeline):
    """A pipeline made from settings, which fix its pack, its device and its word lists."""

    def __init__(self, config: Config) -> None:
        pack = Pack(config.pack or SHIPPED)
        pack.read_ahead(*needed_parts(pack, config.experts))
        announce_compilation()
        if config.threads:
            torch.set_num_threads(config.threads)
        self.config = config
        device = choose_device(config)
        super().__init__(LoadedPack(pack, device, endorsements(config.experts, pack.alphabet)))
        self.scorers.prepare(config)

    @property
    def limits(self) -> BatchLimits:
        return batch_limits(self.config, self.models.device)

    def cost_mb(self, puzzle: Puzzle) -> float:
        """The memory that a puzzle adds to a batch. Raises ``PuzzleError`` if it cannot be solved at all."""
        return cost_mb(self.models, puzzle, self.config)

    @torch.no_grad()
    def preload(self) -> None:
        """Load what solves will need, so that processes forked afterwards share it."""
        config = self.config
        quiet = replace(config, experts=replace(config.experts, outside=ExpertsConfig().outside))
        self.propagate(*self.consult([_every_length(MAX_WORD)], quiet), quiet)  # the tables of each length
        self.solve_batch([_every_length(3)], quiet)  # the later stages
        self.tricks.preload(config)
        self.models.pack.finish_reading()

    def solve(self, puzzles: Sequence[Puzzle], wiring: Wiring | None = None) -> list[Solution]:
        """One batch, whose ``wiring`` may have been made already. If memory runs out, it is solved in halves."""

        def attempt(part: Sequence[Puzzle]) -> list[Solution]:
            deadline = time.monotonic() + (self.config.time_limit or math.inf)
            return self.solve_batch(part, self.config, deadline, wiring if len(part) == len(puzzles) else None)

        def alone(puzzle: Puzzle, error: Exception) -> Solution:
            raise PuzzleError(f"{puzzle.path or 'puzzle'}: out of memory") from None

        return in_halves(puzzles, attempt, out_of_memory, alone)
