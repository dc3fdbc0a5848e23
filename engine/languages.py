"""How each language writes its answers in a grid. A language not listed uses A to Z and drops accents."""

from __future__ import annotations

from acrosser.engine.text import Alphabet

_LIGATURES = {"Æ": "AE", "Œ": "OE"}
ALPHABETS = {
    "de": Alphabet(folds={"Ä": "AE", "Ö": "OE", "Ü": "UE", **_LIGATURES}),
    "fr": Alphabet(folds=_LIGATURES),
}


def alphabet_of(language: str) -> Alphabet:
    return ALPHABETS.get(language, Alphabet())
