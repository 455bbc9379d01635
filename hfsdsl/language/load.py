"""The ways in: from a file, from text, or from a bundle."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from math import ceil
from os import PathLike, fspath

from hfsdsl.language import limits
from hfsdsl.language.assembly import assemble, context_of
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError, Findings
from hfsdsl.language.expressions.moments import Timeline, read_when
from hfsdsl.language.expressions.values import Values
from hfsdsl.language.expressions.zones import in_local_time
from hfsdsl.language.sources import Bundle, Files, split_sheet
from hfsdsl.language.syntax.decoding import decode, tidy
from hfsdsl.language.syntax.includes import Program, named_path
from hfsdsl.language.syntax.parser import lone_value
from hfsdsl.language.syntax.tree import Block, Node, Source
from hfsdsl.language.tables.progress import read_progress_table
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.ir.actuals import Actual
from hfsdsl.plant.schedule import Plan
from hfsdsl.plant.source import Diagnostic, Span

FilePath = str | PathLike[str]
TEXT = "<text>"
_WITH_OFFSET = re.compile(r"(.*[0-9]:[0-9]{2}) ?(Z|[-+][0-9]{2}:?[0-9]{2}) *")


def read_plant(
    path: FilePath,
    *,
    settings: Mapping[str, str] | None = None,
    demand: FilePath | None = None,
    columns: Mapping[str, str] | None = None,
    merge_orders: bool = False,
) -> Plant:
    """Reads a plant file with its includes and tables, or raises PlantError.

    `settings` override `let` values; `demand` is a table in place of the plant's orders.
    """
    files = Files()
    with _reporting() as findings:
        program = _program(fspath(path), files, findings)
        table = _table(demand, columns)
        return assemble(program, files, findings, settings or {}, table, merge_orders)


def parse_plant(
    text: str,
    *,
    settings: Mapping[str, str] | None = None,
    demand: FilePath | None = None,
    columns: Mapping[str, str] | None = None,
    merge_orders: bool = False,
) -> Plant:
    """Reads a plant from text. Files that the text names are relative to the current folder."""
    limits.BYTES.check(len(text), Span(TEXT))
    files = Files()
    with _reporting() as findings:
        program = Program(Source(TEXT, tidy(text)), files, findings)
        table = _table(demand, columns)
        return assemble(program, files, findings, settings or {}, table, merge_orders)


def bundle(
    path: FilePath, demand: FilePath | None = None, columns: Mapping[str, str] | None = None
) -> Bundle:
    """Packs a plant with its includes and tables. Only their syntax is checked."""
    files = Files()
    with _reporting() as findings:
        program = _program(fspath(path), files, findings)
        for statement in _all_statements(program.top):
            is_replaced = statement.kind == "demand_table" and demand
            if statement.kind.endswith("_table") and not is_replaced:
                file, _ = split_sheet(named_path(statement[0]))
                findings.attempt(files.read, file, statement[0].span)
        if demand:
            files.read(split_sheet(fspath(demand))[0], None)
        findings.stop_on_errors()
    table = None if demand is None else fspath(demand)
    return Bundle(fspath(path), table, files.contents, files.identities, columns or {})


def read_bundle(
    bundle: Bundle, *, settings: Mapping[str, str] | None = None, merge_orders: bool = False
) -> Plant:
    """Reads a plant from a bundle, and touches no file."""
    files = Files(bundle)
    with _reporting() as findings:
        program = _program(bundle.main, files, findings)
        table = _table(bundle.demand, bundle.columns)
        return assemble(program, files, findings, settings or {}, table, merge_orders)


def parse_clock(text: str, plant: Plant) -> int:
    """The clock second that `--now` names. A bare date is the start of that day."""
    with _reporting() as findings:
        values = Values(findings, lambda _: False)
        zoned = _WITH_OFFSET.fullmatch(text)
        when = read_when(lone_value(zoned[1] if zoned else text, "--now"), values, ends=False)
        if zoned:
            when = in_local_time(when, zoned[2], plant.calendar.zone)
        origin = plant.calendar.origin
        if origin and when.day is None and when.clock is not None:
            hint = f"write it like '{origin.date()} {when.span.text}'"
            raise FaultError("which-day", "a time of day needs its date here", when.span, hint)
        if when.working is not None:
            return plant.calendar.start_clock(when.working)
        return Timeline(plant.calendar).clock(when, ends=False)


def parse_duration(text: str, option: str) -> int:
    """The seconds that the text of an option stands for."""
    with _reporting() as findings:
        return ceil(Values(findings, lambda _: False).seconds(lone_value(text, option)))


def read_progress(
    path: FilePath, plant: Plant, plan: Plan
) -> tuple[list[Actual], tuple[Diagnostic, ...]]:
    """What a table of actuals says about a plan, and any warnings."""
    files = Files()
    with _reporting() as findings:
        context = context_of(Program(Source(TEXT, ""), files, findings), files, findings, {})
        rows = read_progress_table(context, fspath(path), plant, plan)
        findings.stop_on_errors()
        return rows, findings.warnings


@contextmanager
def _reporting() -> Iterator[Findings]:
    findings = Findings()
    try:
        yield findings
    except AbandonedError as fault:
        findings.add(fault)
        raise findings.failure() from None


def _program(path: str, files: Files, findings: Findings) -> Program:
    return Program(Source(path, decode(files.read(path, None), path)), files, findings)


def _table(path: FilePath | None, columns: Mapping[str, str] | None) -> TableRequest | None:
    return None if path is None else TableRequest.of_options(fspath(path), columns or {})


def _all_statements(block: Block) -> Iterator[Node]:
    for statement in block.statements:
        yield statement
        if statement.body:
            yield from _all_statements(statement.body)
