"""Takes a heading apart: "Order Lines/Quantity (kg x1000)" has a name, a unit and a scale."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from hfsdsl.language import quantities as q
from hfsdsl.language.tables.cells.units import size_in, unit_in_any_language, unit_named
from hfsdsl.language.tables.vocabulary import any_of, load, plain, words

_DAY = 24 * 60
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LINE_TABLE = re.compile(any_of("line_tables"))
_PER = re.compile(rf"\b{any_of('per')}\b|/")
_BEFORE_UNIT = re.compile(rf"\b{any_of('before_units')}\b")
_THOUSANDS = re.compile(rf"(?<![\w.,])['’]?000(?:['’]?s)?(?!\d)|\b{any_of('thousands')}\b")
_FACTOR = re.compile(r"(?:(?P<times>\bx|[×*]) ?|(?<![\w.,]))(?P<digits>[1-9]\d*(?:[.,' ]000)*)s?")
_NUMBER_OF = re.compile(rf"{any_of('number_endings')}$")
_WORD = re.compile(r"[^\W_]+")


@dataclass(frozen=True)
class Heading:
    """One way to read a heading."""

    name: str
    unit: str = ""  # as it is written
    scale: int = 1
    remark: str = ""  # whatever else stands in brackets
    is_of_lines: bool = False  # in an export that gives an order's own cells only once

    @property
    def key(self) -> str:
        return key_of(self.name)

    @property
    def is_rate(self) -> bool:
        """Whether this is an amount for each of something, such as "kg (per batch)"."""
        return _PER.search(self.remark) is not None


@lru_cache(maxsize=4096)
def key_of(name: str) -> str:
    """What all the spellings of a heading's name have in common."""
    found = _WORD.findall(plain(name).replace("#", " no "))
    kept = [word for word in found if word not in words("fillers")] or found
    return _NUMBER_OF.sub("no", "".join(_abbreviations().get(word, word) for word in kept))


@lru_cache(maxsize=4096)
def readings(text: str) -> tuple[Heading, ...]:
    """The whole name, then the name less a scale, then less a unit too, as in "Menge in t"."""
    text = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    table, slash, rest = text.partition("/")
    is_of_lines = bool(slash and _LINE_TABLE.search(table) and "(" not in table)
    text = rest if is_of_lines else text
    whole = Heading(_BRACKETS.sub(" ", text).strip(":.* "), is_of_lines=is_of_lines)
    for bracket in _BRACKETS.findall(text):
        whole = _with_bracket(whole, bracket)
    scale, name = _without_scale(whole.name)
    scaled = replace(whole, name=name, scale=whole.scale * scale)
    found = [whole, scaled]
    parts = _WORD.findall(_BEFORE_UNIT.sub(" ", name))
    if len(parts) > 1 and not whole.unit:
        for unit, others in ((parts[-1], parts[:-1]), (parts[0], parts[1:])):
            is_rate = "/" in name and unit_named(" ".join(others))
            is_day = size_in(unit_named(unit), q.DURATION) == _DAY  # as in "Order day"
            if unit_in_any_language(unit) and not is_rate and not is_day:
                found.append(replace(scaled, name=" ".join(others), unit=unit))
    return tuple(found)


def _with_bracket(heading: Heading, bracket: str) -> Heading:
    if _LINE_TABLE.search(bracket):
        return replace(heading, is_of_lines=True)
    scale, rest = _without_scale(bracket)
    rest = _BEFORE_UNIT.sub(" ", rest).strip(" ,.")
    parts = [rest] if unit_in_any_language(rest) else _WORD.findall(rest)
    # Among other words, "to" is no tonne.
    units = [
        part for part in parts if unit_in_any_language(part) and (part != "to" or part == rest)
    ]
    others = [part for part in parts if part not in units]
    # "kg net" is in kilograms, but "25 kg bags" and "kg per batch" are not.
    is_more = bool(others) and (scale > 1 or re.search(r"\d", rest) is not None)
    if len(units) > 1 or is_more or (_PER.search(rest) and others) or "/" in rest:
        return replace(heading, remark=bracket)
    return replace(
        heading,
        unit=units[0] if units else heading.unit,
        scale=heading.scale * scale,
        remark=" ".join(others) or heading.remark,
    )


def _without_scale(text: str) -> tuple[int, str]:
    """Finds the factor in "x1000", "in 100 kg" and "'000", but none in "week 10"."""
    if not (found := _FACTOR.search(text)):
        return (1000, _THOUSANDS.sub(" ", text).strip()) if _THOUSANDS.search(text) else (1, text)
    factor = int(re.sub(r"\D", "", found["digits"]))
    before, after = text[: found.start()], text[found.end() :].strip()
    is_alone = factor == 1000 and not after and not _BEFORE_UNIT.sub("", before).strip()
    is_of_unit = str(factor).rstrip("0") == "1" and unit_in_any_language(after)
    if (found["times"] or is_alone or is_of_unit) and not after.startswith((".", ",")):
        return factor, f"{before} {after}".strip()
    return 1, text


@cache
def _abbreviations() -> dict[str, str]:
    table = load("words")["abbreviations"]
    return {plain(short): plain(word) for word, shorts in table.items() for short in shorts}
