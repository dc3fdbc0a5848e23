"""The experts that the settings add to a pack's own."""

from __future__ import annotations

from acrosser.conf.outside import OutsideConfig
from acrosser.engine.experts.base import Expert
from acrosser.engine.models import Models


def outside_experts(models: Models, config: OutsideConfig) -> dict[str, Expert]:
    return {}
