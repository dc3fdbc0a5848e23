"""A pack's parts as live objects on a device, each loaded when first needed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import Any, TypeVar

import torch
from torch import Tensor

from acrosser.engine.lexicon import Lexicon
from acrosser.engine.packs.store import Pack
from acrosser.engine.space import Space
from acrosser.engine.vocabulary import Vocabulary

T = TypeVar("T")
CPU = torch.device("cpu")


class Models:
    """``extra`` maps the folded entries of the user's word lists to log weights."""

    def __init__(self, pack: Pack, device: torch.device = CPU, extra: Mapping[str, float] | None = None) -> None:
        self.pack, self.device, self.alphabet = pack, device, pack.alphabet
        self._extra, self._kept = extra or {}, dict[Hashable, Any]()

    def keep(self, key: Hashable, make: Callable[[], T]) -> T:
        """What ``make`` returned the first time that this key was asked for."""
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self.alphabet, **self.pack.read("lexicon"))

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.pack.read("vocabulary"), self.lexicon, self._extra)

    @cached_property
    def space(self) -> Space:
        return Space(self.pack.read("bag"), self.lexicon, self.device)

    def answer_codes(self, length: int) -> Tensor:
        """``[K, L]``"""
        return self.keep(("codes", length), lambda: torch.from_numpy(self.vocabulary[length].codes).to(self.device))

    def answer_vectors(self, length: int) -> Tensor:
        """``[K, D]``"""
        answers = self.vocabulary[length]
        return self.keep(("vectors", length), lambda: self.space.answers(answers.codes, answers.words))
