"""The experts' stage: which there are, and asking them. A module is imported when its expert is first wanted."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import asdict
from functools import cached_property, partial
from importlib import import_module
from typing import Any

from acrosser.conf.schema import BERKELEY, ExpertsConfig
from acrosser.engine.base.stopwatch import stage
from acrosser.engine.errors import ConfigError
from acrosser.engine.experts.base import Expert, LookUp, Opinion, Partial
from acrosser.engine.experts.encoders import Bag, Transformer
from acrosser.engine.experts.forms import Forms
from acrosser.engine.experts.memory import Memory
from acrosser.engine.experts.neighbours import Neighbours
from acrosser.engine.experts.outside.registry import outside_experts
from acrosser.engine.experts.reuse import Known, recalled
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.wiring.clues import Clues


def _imported(module: str, name: str) -> Any:
    return getattr(import_module(f"acrosser.engine.experts.{module}"), name)


def _transformer(experts: Experts) -> Expert:
    models = experts.models
    return Transformer(models.transformer_arrays, models.pack.about("transformer")["shape"], models.device)


def _retrieval(part: str, experts: Experts) -> Expert:
    return _imported("retrieval", "Retrieval")(experts.models, experts.forms, part)


EXPERTS: dict[str, Callable[[Experts], Expert]] = {
    "bag": lambda e: Bag(e.models.bag),
    "transformer": _transformer,
    "dual": lambda e: _imported("dual", "Dual")(e.models),
    "memory": lambda e: Memory(e.models.pack.read("memory"), e.models.device),
    "neighbours": lambda e: Neighbours(e.models.lexicon, e.models.vocabulary, e.models.device),
    "nearest": lambda e: _imported("nearest", "Nearest")(e.models),
    "transformations": lambda e: _imported("transformations", "Transformations")(e.models),
    "lsi": lambda e: _imported("lsi", "Lsi")(e.models),
    **{part: partial(_retrieval, part) for part in ("definitions", "synonyms", "inflected", "phrases")},
    "paths": lambda e: _imported("paths", "Paths")(e.models, e.forms),
    "rules": lambda e: _imported("rules", "Rules")(e.models.pack.language, e.models.alphabet, e.look_up),
}


class Experts:
    """Each is loaded once. The rules answer the inner clue of a two-step clue with ``look_up``."""

    def __init__(self, models: LoadedPack, look_up: LookUp) -> None:
        self.models: LoadedPack = models
        self.look_up: LookUp = look_up
        self._loaded: dict[str, Expert] = {}
        self._outside: dict[str, dict[str, Expert]] = {}  # by their settings

    @cached_property
    def forms(self) -> Forms:
        return Forms(self.models)

    def __getitem__(self, name: str) -> Expert:
        if name not in EXPERTS:
            raise ConfigError(f"unknown expert '{name}': choose from {', '.join(EXPERTS)}")
        if name not in self._loaded:
            self._loaded[name] = EXPERTS[name](self)
        return self._loaded[name]

    def _added(self, config: ExpertsConfig) -> dict[str, Expert]:
        key = repr(asdict(config.outside))
        if key not in self._outside:
            self._outside[key] = outside_experts(self.models, config.outside)
        if taken := self._outside[key].keys() & EXPERTS.keys():
            raise ConfigError(f"experts.outside: '{min(taken)}' is the name of a built-in expert")
        return self._outside[key]

    def active(self, config: ExpertsConfig) -> dict[str, Callable[[], Expert]]:
        """How to get the experts that the merger was fitted for and those that the settings add, silenced or not."""
        if config.merger == BERKELEY:
            if config.rules or config.outside != ExpertsConfig().outside:
                raise ConfigError(f"experts.merger={BERKELEY} takes no rules or outside experts")
            return {}  # that merger runs its one encoder itself
        about = self.models.pack.about(f"merger-{config.merger}")
        names = [*about["dense"], *about["sparse"], *about.get("offered", ()), *["rules"] * config.rules]
        added = self._added(config)
        own: dict[str, Callable[[], Expert]] = {name: partial(self.__getitem__, name) for name in names}
        return own | {name: partial(added.__getitem__, name) for name in added}

    def ask(
        self, clues: Clues, config: ExpertsConfig, known: Known | None = None, later: Collection[str] = ()
    ) -> dict[str, Opinion]:
        """The opinion of each active expert that is not silenced. Those left for ``later`` keep what is ``known``."""
        experts = self.active(config)
        if experts and (unknown := set(config.off) - experts.keys() - EXPERTS.keys()):
            raise ConfigError(
                f"experts.off: '{min(unknown)}' is not one of this merger's experts, {', '.join(experts)}"
            )
        opinions: dict[str, Opinion] = {}
        for name, load in experts.items():
            earlier = known.of(name) if known else Partial(())
            if name in config.off:
                continue
            with stage(name):
                opinions[name] = earlier if name in later else recalled(load, clues, earlier)
        return opinions
