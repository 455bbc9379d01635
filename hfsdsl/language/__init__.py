"""Reads .plant files and their tables into a Plant, or raises PlantError with all that is wrong.

Start with `load`. It gets files from `sources` and has `syntax` parse them. `assembly` then gives
each statement to `semantics`, which reads values with `expressions` and spreadsheets with `tables`,
and gives the finished plant to `checks`. Errors and warnings gather in `diagnostics`.
"""

from hfsdsl.language.load import (
    bundle,
    parse_clock,
    parse_duration,
    parse_plant,
    read_bundle,
    read_plant,
    read_progress,
)
from hfsdsl.language.sources import Bundle

__all__ = [
    "Bundle",
    "bundle",
    "parse_clock",
    "parse_duration",
    "parse_plant",
    "read_bundle",
    "read_plant",
    "read_progress",
]
