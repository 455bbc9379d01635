"""Names and comments for model files, in which a user's text can never act as syntax."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from textwrap import wrap

from hfsdsl.algebra.model import Model, Row
from hfsdsl.algebra.rows import rows_of

OBJECTIVE = "objective"
CONSTANT = "constant"  # a variable fixed at 1, since readers disagree on an objective's constant
_LONGEST_NAME = 120  # readers allow 255 characters
_COMMENT_WIDTH = 96


@dataclass(frozen=True)
class Labelled:
    """Every name starts with `x` or `c` and its place, so it is unique and never a keyword."""

    columns: list[str]
    rows: list[tuple[str, Row]]


def labelled(model: Model) -> Labelled:
    columns = [name(f"x{n} {variable.name}") for n, variable in enumerate(model.variables, 1)]
    rows = [
        (name(f"c{n} {row.origin.rule} {row.origin.subject}"), row)
        for n, row in enumerate(rows_of(model), 1)
    ]
    return Labelled(columns, rows)


def name(text: str) -> str:
    """ASCII letters, digits and `_`. Accents go, and other scripts become code points."""
    if not text.isascii():
        text = "".join(map(_ascii, unicodedata.normalize("NFKD", text)))
    return re.sub(r"[^A-Za-z0-9]+", "_", text)[:_LONGEST_NAME].strip("_")


def _ascii(character: str) -> str:
    if character.isascii():
        return character
    if unicodedata.combining(character):
        return ""
    return f"u{ord(character):04x}" if character.isalnum() else " "


def comment(marker: str, text: str) -> Iterator[str]:
    """Short lines of printable ASCII: a reader may take the rest of a long line for a new one."""
    for line in wrap(text.encode("unicode_escape").decode("ascii"), _COMMENT_WIDTH):
        yield f"{marker} {line}"


def heading(marker: str, model: Model) -> Iterator[str]:
    for text in (model.name, *model.remarks):
        yield from comment(marker, text)


def cost(model: Model, weight: int) -> str:
    """A weight of the objective, in the user's units."""
    value: Fraction = weight * model.objective_scale
    return str(value.numerator) if value.denominator == 1 else repr(float(value))
