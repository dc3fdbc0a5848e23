"""Experts by name. A module is imported when its expert is first wanted."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

import numpy as np

from acrosser.engine.errors import ConfigError
from acrosser.engine.experts.base import Clues, Expert
from acrosser.engine.experts.encoders import Bag, Transformer
from acrosser.engine.experts.memory import Memory
from acrosser.engine.experts.neighbours import Neighbours
from acrosser.engine.merger import FittedVerdict, merger_weights
from acrosser.engine.models import Models


def _lazy(module: str, name: str, *arguments: str) -> Callable[[Models], Expert]:
    return lambda models: getattr(import_module(f"acrosser.engine.experts.{module}"), name)(models, *arguments)


def look_up(models: Models, clues: Clues, count: int) -> list[dict[str, float]]:
    """Each clue's likeliest listed answers under the ``fast`` merger, with their probabilities."""
    weights, found = merger_weights(models, "fast"), list[dict[str, float]]()
    opinions = {name: expert(models, name).score(clues) for name in (*weights.dense, *weights.sparse)}
    verdict = FittedVerdict(models, "fast", clues, opinions)
    for length, rows in clues.groups():
        codes = models.vocabulary[length].codes
        chances, index = (t.cpu().numpy() for t in verdict.merge(length, rows).prior.topk(min(count, len(codes))))
        for row, columns in zip(chances.astype(np.float64).tolist(), index, strict=True):
            found.append(dict(zip(map(models.alphabet.decode, codes[columns]), row, strict=True)))
    return found


def _rules(models: Models) -> Expert:
    from acrosser.engine.rules.expert import Rules

    return Rules(models.pack.language, models.alphabet, lambda clues, count: look_up(models, clues, count))


EXPERTS: dict[str, Callable[[Models], Expert]] = {
    "bag": lambda m: Bag(m.space),
    "transformer": lambda m: Transformer(m.pack.read("transformer"), m.pack.about("transformer")["shape"], m.device),
    "dual": _lazy("dual", "Dual"),
    "memory": lambda m: Memory(m.pack.read("memory")),
    "neighbours": lambda m: Neighbours(m.lexicon, m.vocabulary),
    "nearest": _lazy("nearest", "Nearest"),
    "transformations": _lazy("transformations", "Transformations"),
    "lsi": _lazy("lsi", "Lsi"),
    "definitions": _lazy("retrieval", "Retrieval", "definitions"),
    "synonyms": _lazy("retrieval", "Retrieval", "synonyms"),
    "inflected": _lazy("retrieval", "Retrieval", "inflected"),
    "phrases": _lazy("retrieval", "Retrieval", "phrases"),
    "paths": _lazy("paths", "Paths"),
    "rules": _rules,
}


def expert(models: Models, name: str) -> Expert:
    if name not in EXPERTS:
        raise ConfigError(f"unknown expert '{name}': choose from {', '.join(EXPERTS)}")
    return models.keep(("expert", name), lambda: EXPERTS[name](models))
