"""Extend a pack with new pairs, word lists and n-grams, without the data that built it."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from acrosser.conf.train import TrainConfig
from acrosser.engine.base.puzzle import Puzzle
from acrosser.engine.errors import AcrosserError
from acrosser.engine.models.lexicon import MAX_WORD
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.packs.store import Pack
from acrosser.engine.scorers.seen_ngrams import SeenNgrams, with_keys
from acrosser.train.data.additions import Additions
from acrosser.train.data.dataset import Triple
from acrosser.train.fit.run import fit_stages
from acrosser.train.indexes.lexicon import gram_keys
from acrosser.train.indexes.lexicon_growth import grow_lexicon
from acrosser.train.indexes.optional import STORED
from acrosser.train.indexes.vocabulary_growth import OldAnswers, grow_vocabulary
from acrosser.train.indexes.word_ngrams import write_word_ngrams
from acrosser.train.models.bag_growth import continue_bag, stored_bag
from acrosser.train.models.word_pairs import train_pairs

log = logging.getLogger(__name__)
NUMBERED = (*STORED, "dual")  # these hold the old numbers of words and answers, and only the old data can remake them
MANY_NEW_PAIRS = 1.2  # the word-pair model is trained again when the lexicon's pairs have grown by this factor


def lost_parts(pack: Pack, refit: bool) -> list[str]:
    """The parts that an extension has to leave out. Raises if the pack cannot be extended."""
    if "dictionaries" in pack.manifest.get("trained_on", {}):
        raise AcrosserError(f"{pack.folder}: built with dictionaries, so it cannot be extended; build it again")
    lost = [part for part in NUMBERED if part in pack]
    if lost and not refit:
        raise AcrosserError(f"{pack.folder}: extending drops '{lost[0]}', so the mergers must be fitted; give --valid")
    return lost


def _grow_seen_ngrams(before: LoadedPack, after: LoadedPack, answers: Sequence[str], additions: Additions) -> None:
    old = SeenNgrams(before.pack.read("grams"), len(before.lexicon))
    numbers = np.full(len(after.lexicon), -1, np.int32)
    numbers[after.lexicon.ids(before.lexicon.codes)] = old.numbers
    numbers[numbers < 0] = np.arange(len(before.lexicon), len(after.lexicon))
    keys = gram_keys(after.lexicon, numbers, after.alphabet.encode(answers, MAX_WORD), additions.data)
    after.pack.write("grams", {"bits": with_keys(old.bits, keys), "numbers": numbers})


def grow_indexes(before: LoadedPack, pack: Pack, additions: Additions, config: TrainConfig, refit: bool) -> None:
    """Everything that is counted. Answers get their facts only if mergers were or will be fitted on them."""
    old = OldAnswers(before)
    answers = old.uncounted(additions)
    log.info("counting the words of %d new answers", len(answers))
    counted = additions.ngrams if "ngrams" not in before.pack else None  # a second table adds no counts
    lexicon = grow_lexicon(before.lexicon, additions.data, answers, counted)
    pack.write("lexicon", lexicon.tensors() | {"letters": lexicon.letters.astype(np.float16)})
    if additions.ngrams:
        write_word_ngrams(pack, additions.ngrams, config.extend.ngrams)
    after = LoadedPack(pack)
    grow_vocabulary(before, old, after, additions, refit or old.has_facts)
    if "grams" in before.pack:
        _grow_seen_ngrams(before, after, answers, additions)
    trained_on = pack.manifest["trained_on"]
    trained_on["files"] = [*trained_on.get("files", ()), *additions.files]
    trained_on["pairs"] = trained_on.get("pairs", 0) + (int(additions.data.repeats.sum()) if additions.data else 0)
    trained_on["distinct_pairs"] = pack.about("memory")["clues"]
    trained_on["newest"] = additions.newest
    pack.save()


def continue_models(before: LoadedPack, pack: Pack, additions: Additions, config: TrainConfig, work: Path) -> None:
    lexicon = LoadedPack(pack).lexicon
    bag = stored_bag(before.pack, lexicon)
    if additions.data and config.extend.bag_epochs:
        bag = continue_bag(bag, before, additions.data, config, work)
    bag.write(pack)
    if additions.data and config.extend.transformer_epochs and "transformer" in pack:
        from acrosser.train.models.transformer import continue_transformer

        rate, epochs = config.extend.transformer_rate, config.extend.transformer_epochs
        recipe = replace(config.transformer, epochs=epochs, rate=rate)
        continue_transformer(LoadedPack(pack), additions.data, recipe, config.seed, work)
    if "pairs" in pack and len(lexicon.pair_keys) > MANY_NEW_PAIRS * len(before.lexicon.pair_keys):
        train_pairs(LoadedPack(pack), config.review, config.seed, work)


def extend_pack(
    source: Pack,
    additions: Additions,
    valid_puzzles: Sequence[Puzzle],
    valid_pairs: Sequence[Triple],
    folder: Path,
    work: Path,
    config: TrainConfig,
) -> None:
    """Write the extended pack to ``folder``. Without validation data it keeps the fitted stages of ``source``."""
    refit = bool(valid_puzzles or valid_pairs)
    lost = lost_parts(source, refit)
    if lost:
        log.warning("%s: leaving out %s, which only the pack's own data can build", source.folder, ", ".join(lost))
    pack = source.copy(folder, lost)
    pack.manifest["experts"] = [name for name in pack.manifest.get("experts", ()) if name not in lost]
    before = LoadedPack(source)
    grow_indexes(before, pack, additions, config, refit)
    continue_models(before, pack, additions, config, work)
    del before  # fitting needs the memory
    if refit:
        fit_stages(pack, valid_puzzles, valid_pairs, config)
