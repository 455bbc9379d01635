"""The values to try for each name, and their combinations."""

import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import islice, product
from math import prod

from hfsdsl.api.arguments import bad_option, written

Vary = Mapping[str, str | Iterable[str | float]]

MOST_SCENARIOS = 2500  # every pair of them is compared
_NUMBER = r"-?[0-9]{1,15}(?:\.[0-9]{1,9})?"
_AMOUNT = rf"({_NUMBER})\s*((?:[A-Za-z%/]3?)*?)"
_RANGE = re.compile(rf"{_AMOUNT}\s*\.\.\s*{_AMOUNT}(?:\s+step\s+{_AMOUNT})?")
_RANGE_HINT = 'write a range as 12..18, or as "30..60 min step 15"'


def combinations(vary: Vary) -> list[dict[str, str]]:
    """Values as they would stand in a plant file. The last name changes fastest."""
    if not isinstance(vary, Mapping) or not vary or not all(isinstance(n, str) for n in vary):
        raise bad_option(f"vary must map names to values, as in {{'crew': [4, 5]}}, not {vary!r}")
    columns = [_values(name, given) for name, given in vary.items()]
    if prod(map(len, columns)) > MOST_SCENARIOS:
        raise _too_many()
    return [dict(zip(vary, values, strict=True)) for values in product(*columns)]


def as_number(text: str) -> str | float:
    """A plain number as a number, and anything else as it is."""
    if not re.fullmatch(_NUMBER, text):
        return text
    return float(text) if "." in text else int(text)


def _values(name: str, given: str | Iterable[str | float]) -> list[str]:
    if isinstance(given, str):
        texts = (text for part in given.split(",") for text in _expanded(name, part.strip()))
    elif isinstance(given, Iterable):
        texts = (written(value, f"each value of {name!r}").strip() for value in given)
    else:
        raise bad_option(f"the values of {name!r} must be a list, not {given!r}")
    values = list(islice(texts, MOST_SCENARIOS + 1))
    if len(values) > MOST_SCENARIOS:
        raise _too_many()
    if not values or not all(values):
        raise bad_option(f"a value of {name!r} is missing")
    return list(dict.fromkeys(values))


def _expanded(name: str, text: str) -> Iterator[str]:
    if ".." not in text:
        yield text
        return
    if not (parts := _RANGE.fullmatch(text)):
        raise bad_option(f"cannot read {text!r} as a range for {name!r}", _RANGE_HINT)
    first, last, step = (Decimal(number or 1) for number in parts.group(1, 3, 5))
    units = {unit.lower(): unit for unit in parts.group(2, 4, 6) if unit}
    if len(units) > 1:
        raise bad_option(f"the range {text!r} for {name!r} mixes units", _RANGE_HINT)
    if first > last or step <= 0:
        raise bad_option(f"the range {text!r} for {name!r} must go upwards", _RANGE_HINT)
    if (last - first) % step and not parts[5]:
        raise bad_option(f"the range {text!r} for {name!r} needs a step", _RANGE_HINT)
    unit = "".join(units.values())
    while first <= last:
        yield f"{first.normalize():f}{' ' if unit[:1].isalpha() else ''}{unit}"
        first += step


def _too_many() -> Exception:
    return bad_option(
        f"a sweep takes at most {MOST_SCENARIOS:,} scenarios",
        hint='try fewer values first, such as "100..900 step 100"',
    )
