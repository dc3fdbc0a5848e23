"""The settings of a trial solve. With the right reading few letters are in doubt, so it needs less than a first one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypeVar

from acrosser.conf.schema import BpConfig, Config, ExpertsConfig, SearchConfig

Section = TypeVar("Section", ExpertsConfig, BpConfig, SearchConfig)

# Set by hand: validation puzzles with tricks are solved as often as with the defaults, at about half the cost.
SURE = 0.99  # a slot whose letters are all this likely is left alone
ITERATIONS = 8  # fewer leave more slots in doubt, for the slow experts
SEARCH = {"rounds": 3, "listed": 8, "phrases": 12, "spellings": 4, "review": 3.0, "review_edits": 12}


def _at_most(section: Section, **limits: Any) -> Section:
    return replace(section, **{key: min(getattr(section, key), most) for key, most in limits.items()})


def lightened(config: Config) -> Config:
    """No setting is raised."""
    return replace(
        config,
        experts=_at_most(config.experts, cascade_sure=SURE, cascade_rounds=1),
        bp=_at_most(config.bp, iterations=ITERATIONS),
        search=_at_most(config.search, doubt=SURE, regions=False, **SEARCH),
    )
