"""Which roles a row's headings could have, in one kind of table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from hfsdsl.language.diagnostics.findings import FaultError, nearest
from hfsdsl.language.tables.cells.units import (
    measure_of,
    measures_amounts,
    unit_in_any_language,
    unit_named,
)
from hfsdsl.language.tables.grid import Row, folded
from hfsdsl.language.tables.header.headings import Heading, key_of, readings
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.language.tables.vocabulary import load

# The roles of `vocabulary/amounts.toml` that hold an amount. Users write only the first three.
AMOUNTS = ("kg", "quantity", "batches", "open", "measure", "mass", "volume_or_count")
NO_COLUMN = "none"
LONGEST_HEADING = 100


@dataclass(frozen=True)
class Column:
    """A column, with one role that it could have."""

    index: int
    role: str
    heading: Heading
    rank: int = 0  # the heading's place in the role's list
    language: str = "en"
    is_named: bool = False  # by the user

    @property
    def is_own(self) -> bool:
        """Whether the heading is the role's own name."""
        return self.heading.name == self.role and not self.heading.is_of_lines

    @property
    def precedence(self) -> tuple[bool, int, bool, bool]:
        """The least wins. An order line's own date comes before that of its order."""
        heading = self.heading
        return not self.is_own, self.rank, not heading.is_of_lines, bool(heading.remark)


@dataclass(frozen=True)
class Schema:
    """A kind of table: its files in `vocabulary/`, and the roles that users may name."""

    files: tuple[str, ...]
    roles: tuple[str, ...]
    required: tuple[tuple[str, ...], ...]  # a header has one role of each
    lists_materials: bool = False  # as well as products

    def columns(self, row: Row, request: TableRequest) -> list[Column]:
        """All that the cells of a row could be, if it were the header."""
        named = list(self._named(row, request))
        taken = {column.index for column in named}
        settled = {role_named(word) for word in request.columns}
        if any(column.role in AMOUNTS for column in named):
            settled.update(AMOUNTS)
        return named + [
            column
            for index, text in enumerate(row.cells)
            if index not in taken and 0 < len(text) < LONGEST_HEADING
            for column in self._recognised(index, text)
            if column.role not in settled
        ]

    def lacking(self, columns: list[Column]) -> list[tuple[str, ...]]:
        """The groups of required roles of which there is no column."""
        roles = {column.role for column in columns}
        return [group for group in self.required if roles.isdisjoint(group)]

    def check(self, request: TableRequest) -> None:
        """Refuses a role that this kind of table does not have."""
        for word, named in request.columns.items():
            if role_named(word) not in self.roles:
                meant = nearest(word, self.roles)
                hint = f"did you mean `{meant}`?" if meant else f"use: {', '.join(self.roles)}"
                raise FaultError("unknown-role", f"a column cannot be `{word}`", named.span, hint)

    def _named(self, row: Row, request: TableRequest) -> Iterator[Column]:
        for word, named in request.columns.items():
            for index in places_of(named.heading, row):
                _, scaled, *with_unit = readings(row[index][:LONGEST_HEADING])
                # A word such as the G of "Col G" is a unit only if the role leaves the unit open.
                heading = with_unit[0] if with_unit and word == "quantity" else scaled
                heading = replace(heading, name=word, remark="")
                yield Column(index, role_named(word), heading, is_named=True)

    def _recognised(self, index: int, text: str) -> list[Column]:
        for heading in readings(text):
            found = [
                Column(index, role, heading, *place)
                for role, place in self._roles_by_key.get(heading.key, {}).items()
            ]
            if fitting := [column for column in found if _fits(column)]:
                return fitting
        # Two names for one thing, as in "Produit / Product".
        if text.count("/") != 1:
            return []
        first, second = (self._recognised(index, half) for half in text.split("/"))
        roles = {column.role for column in second} - {"kg", "volume_or_count"}
        return [column for column in first if column.role in roles]

    @cached_property
    def _roles_by_key(self) -> Mapping[str, Mapping[str, tuple[int, str]]]:
        """For each heading its roles, each with the heading's rank and language."""
        found: dict[str, dict[str, tuple[int, str]]] = {}
        roles = (each for file in self.files for each in load(file)["headings"].items())
        wanted = set(self.roles).union(*self.required)
        for role, languages in roles:
            if role in AMOUNTS and role not in wanted:
                continue
            for language, headings in languages.items():
                for rank, heading in enumerate(headings):
                    found.setdefault(key_of(heading), {}).setdefault(role, (rank, language))
        return found


def role_named(word: str) -> str:
    """Any unit of an amount stands for `kg`, as in `t "Open"`."""
    return "kg" if word != "unit" and measure_of(unit_named(word)) else word


def places_of(heading: str, row: Row) -> list[int]:
    """The columns that a user's heading means: those spelled just so, or else nearly so."""
    for spelled in (str, folded, key_of):
        cells = enumerate(row.cells)
        if found := [i for i, cell in cells if cell and spelled(cell) == spelled(heading)]:
            return found
    return []


def _fits(column: Column) -> bool:
    """Whether the unit in a heading suits the role: "Order (kg)" is no order's name."""
    heading = column.heading
    unit = unit_in_any_language(heading.unit)
    if column.role == "mass":
        return measure_of(unit) is not None and not heading.is_rate
    if column.role in AMOUNTS:
        return not heading.is_rate
    return column.role in ("unit", "delivered") or not measures_amounts(unit)
