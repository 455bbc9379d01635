"""Writes a model of rows in the free MPS format."""

from collections.abc import Iterator
from itertools import groupby

from hfsdsl.algebra.labels import CONSTANT, OBJECTIVE, Labelled, cost, heading, labelled, name
from hfsdsl.algebra.model import Model
from hfsdsl.algebra.rows import sense_and_side

_ROW_TYPES = {"<=": "L", ">=": "G", "=": "E"}


def mps_text(model: Model) -> str:
    """The model as a free MPS file. The objective is scaled to the user's units."""
    names = labelled(model)
    sections = (
        heading("*", model),
        [f"NAME {name(model.name) or 'model'}"],
        _rows(names),
        _columns(model, names),
        _sides(names),
        _bounds(model, names),
        ["ENDATA"],
    )
    return "".join(f"{line}\n" for section in sections for line in section)


def _card(kind: str, *fields: object) -> str:
    """Wide enough that no reader mistakes the line for the fixed format."""
    return f" {kind:<2} " + " ".join(f"{field!s:<14}" for field in fields).rstrip()


def _rows(names: Labelled) -> Iterator[str]:
    yield "ROWS"
    yield _card("N", OBJECTIVE)
    yield from (_card(_ROW_TYPES[sense_and_side(row)[0]], label) for label, row in names.rows)


def _columns(model: Model, names: Labelled) -> Iterator[str]:
    entries: list[list[tuple[str, int]]] = [[] for _ in model.variables]
    for label, row in names.rows:
        for index, weight in row.comparison.terms.items():
            entries[index].append((label, weight))
    yield "COLUMNS"
    yield _card("", CONSTANT, OBJECTIVE, cost(model, model.objective.constant))
    for integral, run in groupby(range(len(entries)), lambda i: model.variables[i].integral):
        if integral:
            yield _card("", "MARKER", "'MARKER'", "'INTORG'")
        for index in run:
            column, weight = names.columns[index], model.objective.terms.get(index, 0)
            if weight or not entries[index]:
                yield _card("", column, OBJECTIVE, cost(model, weight))
            yield from (_card("", column, *entry) for entry in entries[index])
        if integral:
            yield _card("", "MARKER", "'MARKER'", "'INTEND'")


def _sides(names: Labelled) -> Iterator[str]:
    yield "RHS"
    for label, row in names.rows:
        if side := sense_and_side(row)[1]:
            yield _card("", "RHS", label, side)


def _bounds(model: Model, names: Labelled) -> Iterator[str]:
    yield "BOUNDS"
    yield _card("FX", "BOUND", CONSTANT, 1)
    for column, variable in zip(names.columns, model.variables, strict=True):
        yield _card("LO", "BOUND", column, variable.low)
        yield _card("UP", "BOUND", column, variable.high)
