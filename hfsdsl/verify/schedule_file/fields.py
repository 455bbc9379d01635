"""The typed fields of a schedule document, each fault noted with its place."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import Any, Literal

from hfsdsl.plant.source import Diagnostic, PlantError, Span
from hfsdsl.verify.schedule_file.json_file import Address

MOST_ERRORS = 20
LARGEST_NUMBER = 10**15
YEARS = range(1900, 9000)

_MOMENT = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?:T|\s+)(\d\d?):(\d\d)(?::(\d\d)(?:\.0+)?)?", re.I)
_OFFSET = re.compile(r"(?<=:\d\d)(?:Z|[+-]\d\d:\d\d(?::\d\d)?)$")
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass
class DocumentFaults:
    """The faults of a schedule document so far, each with its place."""

    locate: Callable[[Address], Span | None]
    errors: list[Diagnostic] = field(default_factory=list)

    def diagnostic(
        self,
        address: Address,
        message: str,
        hint: str | None = None,
        level: Literal["error", "warning"] = "error",
    ) -> Diagnostic:
        path = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in address)
        message = f"{path.lstrip('.') or 'the schedule'} {message}"
        return Diagnostic("schedule-file", message, self.locate(address), hint, level=level)

    def add(self, address: Address, message: str, hint: str | None = None) -> None:
        self.errors.append(self.diagnostic(address, message, hint))
        if len(self.errors) == MOST_ERRORS:
            self.raise_any()

    def raise_any(self) -> None:
        if self.errors:
            raise PlantError(self.errors)


@dataclass(slots=True)
class Fields:
    """One JSON object. A field with a fault reads as empty, so that reading can go on."""

    values: Mapping[str, Any]
    address: Address
    faults: DocumentFaults

    def fault(self, key: str, expected: str, hint: str | None = None) -> None:
        if key in self.values:
            message = f"must be {expected}, not {shown(self.values[key])}"
        else:
            message = f"is missing; it must be {expected}"
        self.faults.add((*self.address, key), message, hint)

    def name(self, key: str) -> str:
        name = as_name(self.values.get(key))
        if name is None:
            self.fault(key, "a name in quotes")
        return name or ""

    def names(self, key: str) -> tuple[str, ...]:
        values = self.values.get(key)
        if values is None:
            return ()
        names = list(map(as_name, values)) if isinstance(values, list) else [None]
        if None in names:
            self.fault(key, "a list of names in quotes")
        return tuple(name or "" for name in names)

    def number(self, key: str) -> float | None:
        value = self.values.get(key)
        if value is not None and not is_number(value):
            self.fault(key, "a number of at most 15 digits, without quotes")
            return 0
        return value

    def flag(self, key: str) -> bool:
        value = self.values.get(key)
        if value is not None and not isinstance(value, bool):
            self.fault(key, "true or false")
        return value is True

    def moment(self, key: str, *, may_have_offset: bool = False) -> datetime | None:
        value = self.values.get(key)
        moment = as_moment(value) or (_with_offset(value) if may_have_offset else None)
        if moment is None and value is not None:
            expected = 'a local date and time such as "2026-03-02T09:20:00"'
            self.fault(key, expected, f"with no time zone, in the years {YEARS[0]} to {YEARS[-1]}")
        return moment

    def child(self, key: str) -> "Fields | None":
        value = self.values.get(key)
        if isinstance(value, dict):
            return Fields(value, (*self.address, key), self.faults)
        if value is not None:
            self.fault(key, "an object in { }, or null")
        return None

    def children(self, key: str) -> Iterator["Fields"]:
        values = self.values.get(key)
        if not isinstance(values, list):
            self.fault(key, "a list in [ ]")
            return
        for index, value in enumerate(values):
            address = (*self.address, key, index)
            if isinstance(value, dict):
                yield Fields(value, address, self.faults)
            else:
                self.faults.add(address, f"must be an object in {{ }}, not {shown(value)}")


def as_name(value: object) -> str | None:
    if not isinstance(value, str):
        return None
    if value.isascii():
        return value
    return None if _SURROGATE.search(value) else unicodedata.normalize("NFC", value)


def as_moment(value: object) -> datetime | None:
    if not isinstance(value, str) or not (match := _MOMENT.fullmatch(value.strip())):
        return None
    year, month, day, hour, minute, second = map(int, match.groups("0"))
    try:
        return datetime(year, month, day, hour, minute, second) if year in YEARS else None
    except ValueError:
        return None


def _with_offset(value: object) -> datetime | None:
    if isinstance(value, str) and (offset := _OFFSET.search(value)):
        local = as_moment(value[: offset.start()])
        with suppress(ValueError):
            return local and datetime.fromisoformat(local.isoformat() + offset[0])
    return None


def is_number(value: object) -> bool:
    is_numeric = isinstance(value, int | float) and not isinstance(value, bool)
    return is_numeric and -LARGEST_NUMBER < value < LARGEST_NUMBER  # type: ignore[operator]


def exact(value: float) -> Fraction:
    """The decimal that was written, rather than the binary fraction nearest to it.

    A decimal that uses up all its digits, like that of a third, stands for the simplest fraction.
    """
    written = Fraction(str(value))
    simplest = written.limit_denominator(10**7)
    return simplest if len(str(value)) > 15 and float(simplest) == value else written


def shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "this list"
    if isinstance(value, int) and abs(value) > LARGEST_NUMBER:
        return "so large a number"
    text = json.dumps(value, default=repr)
    return text if len(text) <= 40 else f"{text[:40]}…"
