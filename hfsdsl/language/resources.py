"""Finds the grammar and the examples: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path
from typing import Literal


def folder(name: Literal["grammars", "plants"]) -> Path:
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name
