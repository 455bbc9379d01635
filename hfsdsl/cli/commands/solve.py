"""The `solve` command."""

import sys
from collections.abc import Collection
from contextlib import redirect_stdout
from itertools import chain
from pathlib import Path
from threading import Event
from time import monotonic

import typer

from hfsdsl import api
from hfsdsl.api import arguments
from hfsdsl.api.replanning import Replanning
from hfsdsl.cli import interrupts, output_time, paths, progress, streams
from hfsdsl.cli import parameters as p
from hfsdsl.cli.exits import Exit
from hfsdsl.planning.options import Options
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule, Status, StoppedBy

WITHOUT_PLAN = {Status.INFEASIBLE: Exit.INFEASIBLE, Status.UNKNOWN: Exit.NO_PLAN}
TOO_LITTLE_TIME = Status.UNKNOWN, StoppedBy.TIME_LIMIT


def solve(
    context: typer.Context,
    file: p.PlantFile,
    solver: p.Solver = Options.solver,
    time_limit: p.TimeLimit = Options.time_limit,
    outputs: p.Outputs = None,
    as_json: p.AsJson = False,
    settings: p.Settings = None,
    demand: p.Demand = None,
    columns: p.Columns = None,
    merge_orders: p.MergeOrders = False,
    batching: p.Batching = Options.batching,
    days: p.Days = Options.days,
    keep: p.Keep = None,
    now: p.Now = None,
    actuals: p.Actuals = None,
    freeze: p.Freeze = None,
    gap: p.Gap = Options.gap,
    threads: p.Threads = None,
    seed: p.Seed = Options.seed,
    formulation: p.Formulation = Options.formulation,
    search: p.Search = "on",
) -> None:
    """Plan, check the plan, and print it."""
    given = dict(locals())
    started: float = context.obj
    outputs = outputs or []
    with interrupts.as_event() as interrupt:
        options = arguments.options(given)
        _check_outputs(outputs, file, demand, keep, actuals)
        plant = p.load(file, settings, demand, columns, merge_orders)
        frozen_work, warnings = Replanning.of(given).frozen_work(plant)
        streams.warn(warnings)
        reserve = output_time.reserve(plant, outputs, options.time_limit)
        schedule = _plan(plant, options, frozen_work, interrupt, started - reserve)
        is_cut_short = (schedule.status, schedule.stopped_by) == TOO_LITTLE_TIME
        if is_cut_short and monotonic() - started < options.time_limit / 2 < reserve:
            # A plan that is written late is worth more than none.
            schedule = _plan(plant, options, frozen_work, interrupt, started)
        streams.warn(schedule.notes)
        with output_time.without_garbage_collection():
            try:
                # Files come first: a reader of the output may take its time, or never return.
                _write(plant, schedule, outputs)
            finally:
                _print(plant, schedule, as_json)
    raise typer.Exit(WITHOUT_PLAN.get(schedule.status, Exit.OK))


def _check_outputs(
    outputs: list[Path], file: Path, demand: Path | None, keep: Path | None, actuals: Path | None
) -> None:
    if not outputs:
        return
    from hfsdsl.reports.files import SUFFIXES

    # A new schedule file may take the place of the kept one; a chart may not.
    kept = [keep] if keep and keep.suffix.lower() != ".json" else []
    kept += [actuals] if actuals else []
    paths.check_outputs(outputs, SUFFIXES, chain(kept, paths.plant_files(file, demand)))


def _plan(
    plant: Plant,
    options: Options,
    frozen_work: FrozenWork | None,
    interrupt: Event,
    counted_from: float,
) -> Schedule:
    from hfsdsl.planning.planner import plan

    options = api.shortened(options, monotonic() - counted_from)
    with redirect_stdout(sys.stderr), progress.live(options.time_limit) as on_progress:
        return plan(
            plant, options, frozen_work=frozen_work, interrupt=interrupt, on_progress=on_progress
        )


def _write(plant: Plant, schedule: Schedule, outputs: Collection[Path]) -> None:
    if schedule.has_plan:
        paths.write_reports(plant, schedule, outputs)
        return
    for output in outputs:
        outcome = "is left as it was" if output.exists() else "is not written"
        streams.tell(f"There is no plan, so {output} {outcome}.")


def _print(plant: Plant, schedule: Schedule, as_json: bool) -> None:
    if as_json:
        from hfsdsl.reports.schedule_json.document import document

        streams.print_json(document(plant, schedule))
    else:
        from hfsdsl.reports.terminal import print_schedule

        print_schedule(plant, schedule, streams.out())
