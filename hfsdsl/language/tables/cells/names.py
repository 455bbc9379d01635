"""Names in cells: those that the plant declares, and labels such as "Total"."""

import re
from collections.abc import Iterable

from hfsdsl.language.diagnostics.findings import suggestion
from hfsdsl.language.tables.grid import Row, folded
from hfsdsl.language.tables.vocabulary import any_of, plain, words
from hfsdsl.plant.wording import listed

_LONGEST_CELL = 500
_NUMBER = re.compile(r"0*(\d+)(?:\.0)?")
# Exports show a code with the name, or a name under its parent's.
_COMPOUNDS = (
    re.compile(r"\[([^\]]+)\] ?(.*)"),
    re.compile(r"([^\s:]*\d[^\s:]*)(?::| [-–]) (.+)"),
    re.compile(r".+ : (.+)"),
)
_TOTAL = re.compile(rf"(?<![\w-]){any_of('totals')}(?![\w-])")


class LooseNames:
    """Finds declared names under any letter case, spacing and padding, and beside a code."""

    def __init__(self, names: Iterable[str], what: str, keyword: str = "products") -> None:
        self._exact, self._what, self._keyword = dict.fromkeys(names), what, keyword
        self._folded: dict[str, list[str]] = {}
        self._numbered: dict[str, list[str]] = {}
        for name in self._exact:
            self._folded.setdefault(folded(name), []).append(name)
            if number := _NUMBER.fullmatch(name):
                self._numbered.setdefault(number[1], []).append(name)

    def candidates(self, text: str) -> list[str]:
        """The names that a cell could mean."""
        if len(text) > _LONGEST_CELL:
            return []
        # Exports guard text against being taken for a number or a formula: '=1+1 or ="007".
        unguarded = text[2:-1] if text.startswith('="') else text.removeprefix("'")
        if found := self._whole(text) or self._whole(unguarded):
            return found
        compounds = filter(None, (form.fullmatch(unguarded) for form in _COMPOUNDS))
        parts = (part for compound in compounds for part in compound.groups())
        return list(dict.fromkeys(name for part in parts for name in self._whole(part)))

    def read(self, row: Row, column: int) -> str:
        """The one name that a cell means."""
        text = row[column]
        found = self.candidates(text)
        if len(found) == 1:
            return found[0]
        if found:
            message = f"'{text}' could be {listed(found, 'or')}"
            raise row.fault(column, "ambiguous", message, "spell it as the plant does")
        if not text:
            raise row.fault(column, "empty-cell", "this row names no product", "fill in the cell")
        declare = f"declare it in the plant, with `{self._keyword}`"
        hint = suggestion(text, self._exact, "names", declare)
        raise row.fault(column, "unknown-name", f"no {self._what} is called '{text}'", hint)

    def _whole(self, text: str) -> list[str]:
        if text in self._exact:
            return [text]
        number = _NUMBER.fullmatch(text)
        return self._folded.get(folded(text)) or self._numbered.get(number[1] if number else "", [])


def total_of(text: str) -> str | None:
    """What a label says it is the total of: "white" for "White Total", and "" for "Total:".

    None if it has no word for totals.
    """
    label = plain(text[:_LONGEST_CELL])
    if not (found := _TOTAL.search(label)):
        return None
    rest = re.sub(r"\([^()]*\)", " ", f"{label[: found.start()]} {label[found.end() :]}")
    kept = (word.strip(":*-–") for word in rest.split())
    return " ".join(word for word in kept if word and word not in words("beside_totals"))


def says_total(text: str) -> bool:
    """Whether a cell is a word for totals and no more."""
    return total_of(text) == ""
