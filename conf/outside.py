"""Settings of the experts that no pack holds: the user's tables, web search, plug-ins and other processes."""

from dataclasses import dataclass


@dataclass
class OutsideConfig:
    deadline: float = 10.0  # seconds that an outside expert has for a batch


LIMITS = {"deadline": (0.001, 10**6)}
