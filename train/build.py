"""Build a pack: counts, then the neural models, then everything that is fitted on validation data."""

from __future__ import annotations

import logging
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import torch

from acrosser.conf.train import TrainConfig
from acrosser.engine.config import load_config
from acrosser.engine.errors import AcrosserError
from acrosser.engine.experts.base import Clues
from acrosser.engine.experts.registry import expert
from acrosser.engine.languages import alphabet_of
from acrosser.engine.lexicon import MAX_WORD
from acrosser.engine.models import Models
from acrosser.engine.packs.modules import module_arrays
from acrosser.engine.packs.store import Pack
from acrosser.engine.puzzle import Puzzle
from acrosser.engine.second_pass import calibration_part
from acrosser.train.bag import train_bag
from acrosser.train.confidence import fit_confidence
from acrosser.train.dataset import Dataset, build_dataset
from acrosser.train.lexicon import build_lexicon, seen_grams
from acrosser.train.memory import write_memory
from acrosser.train.merger import Questions, fit_merger
from acrosser.train.rescorer import fit_rescorer
from acrosser.train.validation import Validation
from acrosser.train.vocabulary import write_vocabulary

log = logging.getLogger(__name__)
Triple = tuple[str, str, int]  # answer, clue, year
HELD_OUT_SHARE, HELD_OUT_MOST = 25, 8000  # one clue in so many, when no validation data is given
FAST_EXPERTS = ("bag", "memory")


def hold_out(pairs: Iterable[Triple], held: list[Triple]) -> Iterator[Triple]:
    """Move a sample of the pairs to ``held``. Repeats of a held pair stay, as a stock clue's would."""
    taken = set()
    for answer, clue, year in pairs:
        sampled = zlib.crc32(clue.encode("utf-8", "replace")) % HELD_OUT_SHARE == 0
        if sampled and len(held) < HELD_OUT_MOST and clue not in taken:
            taken.add(clue)
            held.append((answer, clue, year))
        else:
            yield answer, clue, year


def _is_main() -> bool:
    from accelerate import PartialState

    return bool(PartialState().is_main_process)


def train_models(data: Dataset, folder: Path, work: Path, config: TrainConfig, sources: Sequence[str]) -> None:
    """Every process of an ``accelerate launch`` trains; all but the main one write to a pack of their own."""
    from accelerate import PartialState

    folder = folder if _is_main() else work / f"process-{PartialState().process_index}"
    trained_on = {"files": list(sources), "pairs": int(data.repeats.sum()), "distinct_pairs": len(data)}
    pack = Pack.create(folder, config.language, data.alphabet, trained_on)
    log.info("counting words in %d distinct pairs", len(data))
    lexicon = build_lexicon(data)
    pack.write("lexicon", lexicon.tensors() | {"letters": lexicon.letters.astype(np.float16)})
    pack.write("grams", {"bits": seen_grams(data, lexicon)})
    write_memory(pack, data, write_vocabulary(pack, data, lexicon, config.phrases))
    train_bag(data, lexicon, config.bag, config.seed, work).write(pack)
    # Each of these imports transformers.
    if config.transformer.base:
        from acrosser.train.transformer import train_transformer

        train_transformer(Models(pack), data, config.transformer, config.seed, work)
    if config.segmenter.base:
        from acrosser.train.segmenter import train_segmenter

        train_segmenter(Models(pack), data, config.segmenter, config.seed, work)
    if config.dual.base:
        from acrosser.train.dual import train_dual

        train_dual(Models(pack), data, config.dual, config.seed, work)
    if config.byt5.base:
        from acrosser.train.byt5 import train_byt5

        train_byt5(Models(pack), data, config.byt5, config.seed, work)


@torch.no_grad()
def _pair_questions(models: Models, pairs: Sequence[Triple], experts: Sequence[str]) -> list[Questions]:
    folded = sorted(((models.alphabet.fold(answer), clue) for answer, clue, _ in pairs), key=lambda pair: len(pair[0]))
    folded = [(answer, clue) for answer, clue in folded if 0 < len(answer) <= MAX_WORD]
    if not folded:
        return []
    clues = Clues([clue for _, clue in folded], np.array([len(answer) for answer, _ in folded]), models.alphabet)
    opinions = {name: expert(models, name).score(clues) for name in experts}
    codes = models.alphabet.encode([answer for answer, _ in folded], MAX_WORD)
    return [Questions(clues, codes, np.ones(len(folded), bool), opinions)]


def _puzzle_questions(validation: Validation) -> Iterator[Questions]:
    for wiring, opinions, key in validation.batches:
        plain = np.bincount(wiring.cell_puzzle, key < 0) == 0
        clued = np.array([bool(text) for text in wiring.clues.texts])
        yield Questions(wiring.clues, wiring.strings(np.maximum(key, 0)), plain[wiring.slot_puzzle] & clued, opinions)


def fit_stages(pack: Pack, puzzles: Sequence[Puzzle], pairs: Sequence[Triple], config: TrainConfig) -> None:
    """The mergers need clues; the second pass and the calibration need whole puzzles, and are left out without them."""
    models = Models(pack)
    best = ["bag", *(name for name in ("transformer", "dual") if name in pack), "memory", "neighbours"]
    log.info("fitting on %d puzzles and %d further clues", len(puzzles), len(pairs))
    validation = Validation(models, puzzles, best)
    questions = [*_puzzle_questions(validation), *_pair_questions(models, pairs, best)]
    for preset, experts in ("fast", FAST_EXPERTS), ("best", best):
        loss = fit_merger(models, preset, questions, experts, config.merger_steps)
        log.info("merger for %s: %.3f nats a listed answer", preset, loss)
        if not puzzles:
            continue
        settings = load_config([f"preset={preset}"])
        solved = validation.solved(settings)
        if settings.search.rounds:
            groups = ["first", *config.scorers]
            pack.write(f"rescorer-{preset}", module_arrays(fit_rescorer(solved, groups, settings)), groups=groups)
        pack.write(calibration_part(settings), fit_confidence(solved, settings))


def build_pack(
    pairs: Iterable[Triple] | None,
    valid_puzzles: Sequence[Puzzle],
    valid_pairs: Sequence[Triple],
    folder: Path,
    work: Path,
    config: TrainConfig,
    sources: Sequence[str] = (),
) -> None:
    """Without ``pairs``, only the fitted stages of the pack in ``folder`` are made again."""
    if unknown := set(config.scorers) - {"lattice", "tower", "byt5"}:
        raise AcrosserError(f"scorers: '{min(unknown)}' is not one of lattice, tower, byt5")
    held = list(valid_pairs)
    if pairs is not None:
        if "byt5" in config.scorers and not config.byt5.base:
            raise AcrosserError("scorers: byt5 needs byt5.base to be set")
        data = build_dataset(pairs if held or valid_puzzles else hold_out(pairs, held), alphabet_of(config.language))
        train_models(data, folder, work, config, sources)
    if _is_main():
        fit_stages(Pack(folder), valid_puzzles, held, config)
