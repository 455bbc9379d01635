"""A short digest of a plant's meaning, which ties a saved status and bound to their plant."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Span

_WITHOUT_MEANING = frozenset({"title", "warnings", "text"})


def fingerprint(plant: Plant) -> str:
    """The same after an edit to comments, spacing or the title, or a move to another folder."""
    return hashlib.sha256(_canonical(plant).encode()).hexdigest()[:16]


def _canonical(value: object) -> str:
    if isinstance(value, Span):
        return "stated"
    if is_dataclass(value):
        # Without defaults, so that a later release can add a rule and keep saved fingerprints.
        parts = sorted(
            f"{field.name}={_canonical(content)}"
            for field in fields(value)
            if field.name not in _WITHOUT_MEANING
            and (content := getattr(value, field.name)) != field.default
        )
    elif isinstance(value, Mapping):
        parts = sorted(map(_canonical, value.items()))
    elif isinstance(value, frozenset | set):
        parts = sorted(map(_canonical, value))
    elif isinstance(value, tuple | list):
        parts = list(map(_canonical, value))
    else:
        return ascii(str(value))
    return f"({','.join(parts)})"
