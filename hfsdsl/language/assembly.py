"""Builds a plant from its statements, part by part."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from hfsdsl.language import limits, orders
from hfsdsl.language.connections import connected
from hfsdsl.language.context import Context
from hfsdsl.language.delays import check_delays
from hfsdsl.language.demand import OrderLine, block_date, block_lines
from hfsdsl.language.files import Files
from hfsdsl.language.findings import Findings
from hfsdsl.language.goals import read_objective, read_requirements
from hfsdsl.language.names import Names
from hfsdsl.language.operators import read_operators, read_pools
from hfsdsl.language.shifts import read_timeline
from hfsdsl.language.stages import Line
from hfsdsl.language.syntax.includes import Program, named_path
from hfsdsl.language.terms import TermReader
from hfsdsl.language.values import Values
from hfsdsl.language.waste import warn_of_waste
from hfsdsl.language.ways import Ways, check_batch_count, check_durations
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Span


def assemble(
    program: Program,
    files: Files,
    findings: Findings,
    settings: Mapping[str, str],
    demand: str | None,
    merge_orders: bool,
) -> Plant:
    values = Values(findings, program.may_declare)
    values.define(program, settings)
    context = Context(program, files, findings, Names(program, findings), values)
    pools = read_pools(context)
    lines, dates, fallback = _demand(context, demand)
    timeline = read_timeline(context, pools, dates, fallback)
    line = Line(context, timeline)
    units = connected(context, line.stages, line.units)
    placed = orders.placed(lines, timeline, findings)
    reader = TermReader(context, timeline, units)
    levels = read_objective(reader, placed)
    title = program.outermost("title")
    plant = Plant(
        findings.attempt(title[0].new_name) if title else None,
        context.names.products,
        context.names.families,
        tuple(line.stages),
        units,
        pools,
        read_operators(context, pools, timeline),
        timeline.calendar,
        tuple(orders.merged(placed) if merge_orders else placed),
        tuple(level.expression for level in levels),
        read_requirements(reader),
    )
    _check_basics(context)
    findings.stop_on_errors()
    ways = Ways(plant)
    check_durations(plant, ways, line.time_rules, findings)
    check_batch_count(plant, ways)
    check_delays(plant, ways, levels, findings)
    findings.stop_on_errors()
    warn_of_waste(context, plant, ways, line.used, has_own_orders=demand is None)
    return replace(plant, warnings=findings.warnings)


def _demand(context: Context, table: str | None) -> tuple[list[OrderLine], set[date], date | None]:
    """The order lines, their dates, and the day to start on if they have none."""
    top = context.program.top
    own_dates = {day for block in top.every("demand") if (day := block_date(context, block))}
    if table is not None:
        lines = _table(context, table, None)
        return lines, {line.day for line in lines if line.day}, min(own_dates, default=None)
    lines = []
    for statement in top.statements:
        if statement.kind == "demand":
            limits.ORDERS.check(len(lines) + len(statement.inside.statements), statement.span)
            lines += block_lines(context, statement)
        elif statement.kind == "demand_table":
            lines += _table(context, named_path(statement[0]), statement[0].span)
            limits.ORDERS.check(len(lines), statement.span)
    return lines, own_dates | {line.day for line in lines if line.day}, None


def _table(context: Context, path: str, named_at: Span | None) -> list[OrderLine]:
    from hfsdsl.language.tables.order_table import read_order_table

    return context.findings.attempt(read_order_table, context, path, named_at) or []


def _check_basics(context: Context) -> None:
    if context.findings.has_errors:
        return
    for kind, example in (
        ("product", "products Shampoo, Mask"),
        ("stage", "stage mixing { equipment R1 { time 2 h } }"),
    ):
        if not context.names.of(kind):
            hint = f"add a line such as `{example}`"
            message = f"this plant has no {kind}s"
            context.findings.error("incomplete", message, Span(context.program.file), hint)
