"""Units of measure, under the names and codes that tables give them."""

from fractions import Fraction
from functools import cache, lru_cache

from hfsdsl.language import quantities as q
from hfsdsl.language.tables.vocabulary import load, plain
from hfsdsl.plant.ir import Measure


@lru_cache(maxsize=1024)
def unit_named(word: str, language: str = "en") -> str | None:
    """The unit's usual name. `language` is that of the column's heading."""
    return _spellings(language).get(plain(word).rstrip(".").removesuffix("(s)"))


def unit_in_any_language(word: str) -> str | None:
    """For telling a unit from other words, even a "ton" whose size is not yet known."""
    found = (unit_named(word, language) for language in load("words")["local_units"])
    return next(filter(None, found), None)


@cache
def size_of(unit: str) -> q.Quantity | None:
    """None for a unit that is known by name, but that a plant cannot be planned in."""
    kilograms = load("words")["kilograms"].get(unit)
    return q.UNITS.get(unit.lower()) or (
        q.Quantity.of(Fraction(kilograms), q.MASS) if kilograms else None
    )


def size_in(unit: str | None, dimension: q.Dimension) -> Fraction | None:
    """The size in kilograms, minutes or the like, if the unit is of that dimension."""
    size = size_of(unit) if unit else None
    return size.only(dimension) if size else None


def measure_of(unit: str | None) -> Measure | None:
    """Whether a unit is one of mass, of volume or of pieces."""
    size = size_of(unit) if unit else None
    measured = size.measured() if size else None
    return measured.measure if measured else None


def measures_amounts(unit: str | None) -> bool:
    """Whether a unit says how much there is of a product."""
    return unit is not None and size_in(unit, q.DURATION) is None


@cache
def _spellings(language: str) -> dict[str, str]:
    vocabulary = load("words")
    found = {plain(unit): unit for unit in q.UNITS} | q.LOOSE_UNITS
    for unit, spellings in vocabulary["units"].items():
        found |= dict.fromkeys(map(plain, (unit, *spellings)), unit)
    local: dict[str, str] = vocabulary["local_units"].get(language, {})
    return found | local
