"""Finds and rewrites the clauses of a plant, by the path of field names that leads to them.

A path passes through tuples and mappings, so `units.down` leads to every window of every unit.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.source import Span

Clause = Any  # a record with a `span`, or just a span where the clause has no content
Edit = Callable[[Clause], Clause | None]


def clauses(plant: Plant, paths: Iterable[str]) -> Iterator[Clause]:
    """All clauses that these paths lead to."""
    for path in paths:
        yield from _found(plant, path.split("."))


def span_of(clause: Clause) -> Span:
    span: Span = clause if isinstance(clause, Span) else clause.span
    return span


def rewritten(plant: Plant, paths: Iterable[str], edit: Edit) -> Plant:
    """An edit that gives None deletes the clause. What is not changed stays the same object."""
    new = plant
    for path in paths:
        new = _rewritten(new, path.split("."), edit)
    if new.orders is not plant.orders:
        new = replace(new, orders=tuple(map(_bound_by_its_lines, new.orders)))
    return new


def only_at(spans: Collection[Span], edit: Edit) -> Edit:
    """An edit that leaves the clauses of all other statements as they are."""
    return lambda clause: edit(clause) if span_of(clause) in spans else clause


def quoted(span: Span) -> str:
    """A statement's words and place, for a message."""
    return f"`{' '.join(span.text.split())}` ({place(span)})"


def place(span: Span) -> str:
    return f"{span.file}:{span.line}"


def _found(value: Any, path: list[str]) -> Iterator[Clause]:
    if isinstance(value, tuple | Mapping):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _found(each, path)
    elif value is not None:
        yield from _found(getattr(value, path[0]), path[1:]) if path else (value,)


def _rewritten(value: Any, path: list[str], edit: Edit) -> Any:
    if isinstance(value, tuple | Mapping):
        old = value if isinstance(value, Mapping) else dict(enumerate(value))
        new = {key: _rewritten(each, path, edit) for key, each in old.items()}
        if all(new[key] is each for key, each in old.items()):
            return value
        kept = {key: each for key, each in new.items() if each is not None}
        return kept if isinstance(value, Mapping) else tuple(kept.values())
    if value is None or not path:
        return None if value is None else edit(value)
    before = getattr(value, path[0])
    after = _rewritten(before, path[1:], edit)
    return value if after is before else replace(value, **{path[0]: after})


def _bound_by_its_lines(order: Order) -> Order:
    """Lifting one deadline of a merged order uncovers the next."""
    if not order.lines:
        return order
    starts = filter(None, (line.available_from for line in order.lines))
    ends = filter(None, (line.deadline for line in order.lines))
    return replace(
        order,
        available_from=max(starts, key=lambda limit: limit.seconds, default=None),
        deadline=min(ends, key=lambda at: (at.seconds, at.latest_start), default=None),
    )
