"""From ``key=value`` overrides to checked, typed settings."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar, cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from acrosser.conf import schema
from acrosser.conf.schema import LIMITS, Config
from acrosser.engine.errors import ConfigError

T = TypeVar("T")
FOLDER = Path(schema.__file__).parent
_NEEDS_QUOTES = re.compile(r"[^\w\-./:+*?@%$|\\]")

ConfigStore.instance().store(name="schema", node=Config)


def presets() -> list[str]:
    return sorted(path.stem for path in (FOLDER / "preset").glob("*.yaml"))


def _keys(settings: Any, prefix: str = "") -> Iterator[str]:
    for entry in fields(settings):
        value = getattr(settings, entry.name)
        yield from _keys(value, f"{prefix}{entry.name}.") if is_dataclass(value) else [prefix + entry.name]


def _value(settings: Any, key: str) -> Any:
    return reduce(getattr, key.split("."), settings)


def _check_key(override: str, known: list[str]) -> str:
    key, equals, _ = override.partition("=")
    if not equals:
        raise ConfigError(f"{override}: an override is written key=value")
    if key not in known:
        close = difflib.get_close_matches(key, known, 1)
        raise ConfigError(f"{override}: unknown setting '{key}'" + (f"; did you mean '{close[0]}'?" if close else ""))
    return key


def _cause(error: Exception) -> str:
    return str(error.__cause__ or error).strip().splitlines()[0]


def check(config: Config) -> Config:
    for key, allowed in LIMITS.items():
        value = _value(config, key)
        if isinstance(allowed, set) and value not in allowed:
            raise ConfigError(f"{key}={value}: choose from {', '.join(sorted(allowed))}")
        if isinstance(allowed, tuple) and not allowed[0] <= value <= allowed[1]:
            raise ConfigError(f"{key}={value}: must be from {allowed[0]} to {allowed[1]}")
    return config


def load_config(overrides: Sequence[str] = ()) -> Config:
    """Compose the preset and the overrides with Hydra. Works inside a caller's own Hydra application too."""
    defaults, prepared = Config(), []
    for override in overrides:
        key, value = _check_key(override, ["preset", *_keys(defaults)]), override.partition("=")[2]
        if key == "preset" and value not in presets():
            raise ConfigError(f"{override}: choose from {', '.join(presets())}")
        is_text = key != "preset" and isinstance(_value(defaults, key), str)
        quote = is_text and value[:1] not in "'\"" and _NEEDS_QUOTES.search(value)  # a path with spaces or commas
        prepared.append("{}='{}'".format(key, value.replace("'", "\\'")) if quote else override)
    state = GlobalHydra.instance()
    callers, state.hydra = state.hydra, None
    try:
        with initialize_config_dir(str(FOLDER), version_base="1.3"):
            return check(cast(Config, OmegaConf.to_object(compose("config", prepared))))
    except (HydraException, OmegaConfBaseException) as error:
        raise ConfigError(f"{' '.join(overrides)}: {_cause(error)}") from None
    finally:
        GlobalHydra.instance().hydra = callers


def override(settings: T, overrides: Sequence[str]) -> T:
    """A copy of any dataclass of settings with ``key=value`` overrides applied."""
    merged = OmegaConf.structured(settings)
    for entry in overrides:
        _check_key(entry, list(_keys(settings)))
        try:
            merged = OmegaConf.merge(merged, OmegaConf.from_dotlist([entry]))
        except Exception as error:  # OmegaConf lets YAML's own errors through
            raise ConfigError(f"{entry}: {_cause(error)}") from None
    return cast(T, OmegaConf.to_object(merged))
