"""Builds a plant from its statements, part by part."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

from hfsdsl.language.checks.batch_count import check_batch_count
from hfsdsl.language.checks.hours import check_common_hours, warn_of_idle_hours
from hfsdsl.language.checks.materials import check_materials, warn_of_idle_materials
from hfsdsl.language.checks.no_effect import warn_of_no_effect
from hfsdsl.language.checks.routes import ProductRoutes, check_durations
from hfsdsl.language.checks.unbounded_objective import check_delays
from hfsdsl.language.diagnostics.findings import Findings
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.names import Names
from hfsdsl.language.expressions.terms import TermReader
from hfsdsl.language.expressions.values import Values
from hfsdsl.language.quantities import DIMENSIONS
from hfsdsl.language.semantics.calendars.timeline import read_timeline
from hfsdsl.language.semantics.changes import with_changes
from hfsdsl.language.semantics.demand import orders
from hfsdsl.language.semantics.demand.pins import read_pins
from hfsdsl.language.semantics.demand.reading import read_demand
from hfsdsl.language.semantics.demand.relations import check_precedences, read_sharing
from hfsdsl.language.semantics.equipment.connections import connected
from hfsdsl.language.semantics.equipment.stages import Layout
from hfsdsl.language.semantics.equipment.tools import read_tools
from hfsdsl.language.semantics.materials.measures import Measuring
from hfsdsl.language.semantics.materials.recipes import Recipes, read_yields
from hfsdsl.language.semantics.materials.stock import StockStatements, served_from_stock
from hfsdsl.language.semantics.objective import read_objective, read_requirements
from hfsdsl.language.semantics.operators import read_operators, read_pools
from hfsdsl.language.sources import Files
from hfsdsl.language.syntax.includes import Program
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.ir.materials import stock_orders
from hfsdsl.plant.source import Span


def context_of(
    program: Program, files: Files, findings: Findings, settings: Mapping[str, str]
) -> Context:
    """Works out the names and the `let` values, on which every other statement draws."""
    values = Values(findings, program.may_declare)
    values.define(program, settings)
    return Context(program, files, findings, Names(program, findings), values)


def assemble(
    program: Program,
    files: Files,
    findings: Findings,
    settings: Mapping[str, str],
    demand: TableRequest | None,
    merge_orders: bool,
) -> Plant:
    """Gives each statement its meaning, and returns the plant once it has passed all checks."""
    context = context_of(program, files, findings, settings)
    pools = read_pools(context)
    wanted = read_demand(context, demand)
    timeline = read_timeline(context, pools, wanted)
    store, recipes = StockStatements(context, timeline), Recipes(context)
    line = Layout(context, timeline, store.in_units)
    uses = chain(line.uses(), wanted.uses(), store.uses(), recipes.uses())
    measuring = Measuring(context, uses, recipes.shares())
    line.convert(measuring)
    units = connected(context, line.stages, line.units)
    placed = orders.placed(wanted.lines, timeline, measuring, findings)
    check_precedences(context, placed)
    ingredients = recipes.converted(measuring)
    for_stock = stock_orders(context.names.products, ingredients)
    pins = read_pins(context, timeline, units, placed, for_stock)
    pinned = {pin.order for pin in pins}
    ordered, stock = served_from_stock(
        orders.merged(placed, pinned) if merge_orders else placed, store.converted(measuring)
    )
    reader = TermReader(context, timeline, units, DIMENSIONS[measuring.of_all_products])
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
        ordered,
        tuple(level.expression for level in levels),
        read_requirements(reader),
        materials=tuple(context.names.of("material")),
        measures=measuring.measures,
        yields=read_yields(context),
        recipes=ingredients,
        stock=stock,
        shared=read_sharing(context),
        tools=read_tools(context),
        pins=pins,
    )
    plant = with_changes(context, timeline, plant)
    _check_basics(context)
    routes = ProductRoutes(plant)
    if not context.names.clashing:
        check_durations(plant, routes, line.processing, findings)
    findings.stop_on_errors()
    check_common_hours(plant, findings)
    check_materials(plant, routes, findings)
    check_batch_count(plant, routes)
    check_delays(plant, routes, levels, findings)
    findings.stop_on_errors()
    warn_of_idle_materials(context, plant, routes)
    warn_of_no_effect(context, plant, routes, line.used, has_own_orders=demand is None)
    warn_of_idle_hours(context, plant)
    return replace(plant, warnings=findings.warnings)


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
