"""Reads .plant files and their tables into a Plant, or raises PlantError with all that is wrong."""

from hfsdsl.language.files import Bundle
from hfsdsl.language.reading import bundle, parse_plant, parse_when, read_bundle, read_plant

__all__ = ["Bundle", "bundle", "parse_plant", "parse_when", "read_bundle", "read_plant"]
