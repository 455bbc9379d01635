"""Writes a model of rows in the CPLEX LP format."""

from collections.abc import Iterable, Iterator

from hfsdsl.algebra.labels import CONSTANT, OBJECTIVE, Labelled, comment, cost, heading, labelled
from hfsdsl.algebra.model import Model
from hfsdsl.algebra.rows import sense_and_side

_LINE_WIDTH = 100


def lp_text(model: Model) -> str:
    """The model as a CPLEX LP file. The objective is scaled to the user's units."""
    names = labelled(model)
    sections = (
        heading("\\", model),
        _objective(model, names),
        _constraints(names),
        _bounds(model, names),
        ["End"],
    )
    return "".join(f"{line}\n" for section in sections for line in section)


def _objective(model: Model, names: Labelled) -> Iterator[str]:
    yield "Minimize"
    weighted = [(cost(model, w), names.columns[i]) for i, w in model.objective.terms.items()]
    weighted.append((cost(model, model.objective.constant), CONSTANT))
    # Some readers drop a variable that only its bounds mention.
    used = set(model.objective.terms).union(*(row.comparison.terms for _, row in names.rows))
    weighted += (("0", name) for index, name in enumerate(names.columns) if index not in used)
    yield from _folded([f"{OBJECTIVE}:", *(_term(*each) for each in weighted)])


def _constraints(names: Labelled) -> Iterator[str]:
    yield "Subject To"
    statement = ""
    for name, row in names.rows:
        if row.origin.statement and row.origin.statement != statement:
            yield from comment("\\", f"from {row.origin.statement}")
        statement = row.origin.statement
        terms = [_term(str(w), names.columns[i]) for i, w in row.comparison.terms.items()]
        sense, side = sense_and_side(row)
        yield from _folded([f"{name}:", *(terms or [_term("0", CONSTANT)]), f"{sense} {side}"])


def _bounds(model: Model, names: Labelled) -> Iterator[str]:
    columns = list(zip(names.columns, model.variables, strict=True))
    yield "Bounds"
    yield f" {CONSTANT} = 1"
    yield from (f" {variable.low} <= {name} <= {variable.high}" for name, variable in columns)
    if whole := [name for name, variable in columns if variable.integral]:
        yield "Generals"
        yield from _folded(whole)


def _term(weight: str, name: str) -> str:
    sign, size = ("-", weight[1:]) if weight.startswith("-") else ("+", weight)
    return f"{sign} {name}" if size == "1" else f"{sign} {size} {name}"


def _folded(parts: Iterable[str]) -> Iterator[str]:
    line = ""
    for part in parts:
        if line and len(line) + len(part) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {part}"
    yield line
