"""The commands that take a saved plan: `verify` and `report`."""

from collections.abc import Callable
from itertools import chain

import typer

from hfsdsl.api import saved_plans
from hfsdsl.api.replanning import Replanning
from hfsdsl.cli import parameters as p
from hfsdsl.cli import paths, streams
from hfsdsl.cli.exits import Exit
from hfsdsl.plant.wording import counted
from hfsdsl.verify.review import Violation


def verify(
    file: p.PlantFile,
    plan_file: p.PlanFile,
    now: p.Now = None,
    actuals: p.Actuals = None,
    settings: p.Settings = None,
    demand: p.Demand = None,
    columns: p.Columns = None,
    merge_orders: p.MergeOrders = False,
) -> None:
    """Check a schedule against the plant, and list each broken rule."""
    plant = p.load(file, settings, demand, columns, merge_orders)
    plan, found = Replanning(plan_file, now, actuals).checked(
        plant, saved_plans.read(plant, plan_file)
    )
    streams.warn(plan.warnings)
    if _list_violations(found, streams.say):
        if now is None and saved_plans.replanned_at(plan) is not None:
            streams.tell("This file is a replan: give --now to take its past as it happened.")
        raise typer.Exit(Exit.BROKEN_RULES)
    streams.say(f"{plan_file} is valid: no rule is broken.")


def report(
    file: p.PlantFile,
    plan_file: p.PlanFile,
    outputs: p.Outputs = None,
    now: p.Now = None,
    actuals: p.Actuals = None,
    settings: p.Settings = None,
    demand: p.Demand = None,
    columns: p.Columns = None,
    merge_orders: p.MergeOrders = False,
) -> None:
    """Write a saved plan in another format or, without -o, print it."""
    from hfsdsl.reports.files import SUFFIXES
    from hfsdsl.reports.terminal import print_schedule

    inputs = chain([plan_file], [actuals] if actuals else [], paths.plant_files(file, demand))
    paths.check_outputs(outputs or [], SUFFIXES, inputs)
    plant = p.load(file, settings, demand, columns, merge_orders)
    plan = saved_plans.read(plant, plan_file)
    when = saved_plans.replanned_at(plan) if now is None and actuals is None else now
    plan, found = Replanning(plan_file, when, actuals).checked(plant, plan)
    streams.warn(plan.warnings)
    moment = saved_plans.moment(plant, when)
    if _list_violations(found, streams.tell):
        streams.tell("A plan that breaks a rule gets no report.")
        raise typer.Exit(Exit.BROKEN_RULES)
    schedule = saved_plans.schedule(plant, plan, moment)
    if plan.document.get("solver") and not schedule.solver:
        streams.tell("note: the saved status and bound are for another plant or plan; left out")
    if outputs:
        paths.write_reports(plant, schedule, outputs)
    else:
        print_schedule(plant, schedule, streams.out())


def _list_violations(found: list[Violation], show: Callable[[str], None]) -> bool:
    for violation in found:
        show(f"{violation.span}: {violation}" if violation.span else str(violation))
    if found:
        show(f"The plan is not valid: {counted(len(found), 'violation')}.")
    return bool(found)
