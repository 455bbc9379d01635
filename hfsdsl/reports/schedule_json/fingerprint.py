"""A short digest of a plant's meaning, which ties a saved status and bound to their plant."""

import hashlib
from collections.abc import Mapping
from dataclasses import Field, fields, is_dataclass
from typing import Any

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Span

_WITHOUT_MEANING = frozenset({"title", "warnings", "text"})
# Saved fingerprints were made with these names for the fields.
_SAVED_NAMES = {"amount": "kg", "per_amount": "per_kg"}
# And with these mappings, even where they are empty.
_SAVED_EMPTY = frozenset(
    {"staffed", "row", "column", "cells", "repeat", "capacity", "wait_at_least", "wait_at_most"}
)


def fingerprint(plant: Plant) -> str:
    """A digest of what a plant means.

    The same after an edit to comments, spacing or the title, or a move to another folder.
    """
    ignored = _WITHOUT_MEANING if _pauses_matter(plant) else _WITHOUT_MEANING | {"pause_clock"}
    return hashlib.sha256(_canonical(plant, ignored).encode()).hexdigest()[:16]


def _pauses_matter(plant: Plant) -> bool:
    """Whether a limit in a pause can mean anything but its working time."""
    return plant.has_instant_steps or any(
        unit.closes_in_pause and plant.may_release_after_pause(name)
        for name, unit in plant.units.items()
    )


def _is_stated(field: Field[Any], content: object) -> bool:
    """Defaults are left out, so that a later release can add a rule and keep saved fingerprints."""
    is_blank = field.default_factory is dict and not content and field.name not in _SAVED_EMPTY
    return field.compare and content != field.default and not is_blank


def _canonical(value: object, ignored: frozenset[str]) -> str:
    if isinstance(value, Span):
        return "stated"
    if is_dataclass(value):
        parts = sorted(
            f"{_SAVED_NAMES.get(field.name, field.name)}={_canonical(content, ignored)}"
            for field in fields(value)
            if field.name not in ignored
            and _is_stated(field, content := getattr(value, field.name))
        )
    elif isinstance(value, Mapping):
        parts = sorted(_canonical(item, ignored) for item in value.items())
    elif isinstance(value, frozenset | set):
        parts = sorted(_canonical(item, ignored) for item in value)
    elif isinstance(value, tuple | list):
        parts = [_canonical(item, ignored) for item in value]
    else:
        return ascii(str(value))
    return f"({','.join(parts)})"
