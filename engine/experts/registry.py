"""Experts by name."""

from __future__ import annotations

from collections.abc import Callable

from acrosser.engine.errors import ConfigError
from acrosser.engine.experts.base import Expert
from acrosser.engine.experts.encoders import Bag, Transformer
from acrosser.engine.experts.memory import Memory
from acrosser.engine.experts.neighbours import Neighbours
from acrosser.engine.models import Models


def _dual(models: Models) -> Expert:
    from acrosser.engine.experts.dual import Dual  # imports transformers

    return Dual(models)


EXPERTS: dict[str, Callable[[Models], Expert]] = {
    "bag": lambda m: Bag(m.space),
    "transformer": lambda m: Transformer(m.pack.read("transformer"), m.pack.about("transformer")["shape"], m.device),
    "dual": _dual,
    "memory": lambda m: Memory(m.pack.read("memory")),
    "neighbours": lambda m: Neighbours(m.lexicon, m.vocabulary),
}


def expert(models: Models, name: str) -> Expert:
    if name not in EXPERTS:
        raise ConfigError(f"unknown expert '{name}': choose from {', '.join(EXPERTS)}")
    return models.keep(("expert", name), lambda: EXPERTS[name](models))
