"""The `sweep` command."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from threading import Event
from typing import Annotated

import typer
from typer import Option

from hfsdsl.api import arguments
from hfsdsl.api.replanning import Replanning
from hfsdsl.cli import interrupts, paths, streams
from hfsdsl.cli import parameters as p
from hfsdsl.cli.exits import Exit
from hfsdsl.planning.options import Options
from hfsdsl.sweeping.request import Engine, Request
from hfsdsl.sweeping.result import Sweep
from hfsdsl.sweeping.values import combinations

Vary = Annotated[
    list[str],
    Option(
        metavar="NAME=VALUES",
        help='A `let` and its values: people=12..18, "clean=30 min,45 min". May be repeated.',
    ),
]
EngineName = Annotated[Engine, Option(help="Plan in local processes, or on a Dask cluster.")]
Workers = Annotated[
    int | None, Option(metavar="N", help="Scenarios to plan at once.", show_default="one a core")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="The Dask cluster to join, in place of a local one.")
]
Store = Annotated[
    Path | None, Option(metavar="DIR", help="Save each plan here, and skip those already saved.")
]
TimeLimit = Annotated[
    float, Option(metavar="SECONDS", parser=p.seconds, help="Wall time for each scenario.")
]
Threads = Annotated[
    int | None, Option(metavar="N", help="Cores for each scenario.", show_default="an equal share")
]
Outputs = Annotated[
    list[Path] | None,
    Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Write the table as .csv, .xlsx, .html or .json. May be repeated.",
    ),
]

CAUSES = {"input": Exit.BAD_INPUT, "backend": Exit.BACKEND, "fault": Exit.FAULT}


def sweep(
    file: p.PlantFile,
    vary: Vary,
    engine: EngineName = "local",
    workers: Workers = None,
    scheduler: Scheduler = None,
    store: Store = None,
    outputs: Outputs = None,
    as_json: p.AsJson = False,
    solver: p.Solver = Options.solver,
    time_limit: TimeLimit = Options.time_limit,
    threads: Threads = None,
    gap: p.Gap = Options.gap,
    seed: p.Seed = Options.seed,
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
    formulation: p.Formulation = Options.formulation,
    search: p.Search = "on",
) -> None:
    """Plan every combination of `let` values, and compare them."""
    given = dict(locals())
    from hfsdsl.sweeping.reports.files import SUFFIXES

    with interrupts.as_event() as interrupt:
        request = Request(
            file=file,
            scenarios=combinations(p.assignments(vary, "--vary")),
            options=arguments.options(given),
            threads=threads,
            settings=p.assignments(settings, "--set"),
            demand=demand,
            columns=arguments.columns(p.assignments(columns, "--column"), demand),
            merge_orders=merge_orders,
            replanning=Replanning.of(given),
            engine=engine,
            workers=workers,
            scheduler=scheduler,
            store=store,
        )
        inputs = chain(filter(None, (keep, actuals)), paths.plant_files(file, demand))
        paths.check_outputs(outputs or [], SUFFIXES, inputs)
        found = _run(request, interrupt)
        try:
            paths.write_all(found.write, outputs or [])
        finally:
            _print(found, as_json)
    raise typer.Exit(_exit_code(found))


def _run(request: Request, interrupt: Event) -> Sweep:
    from hfsdsl.sweeping.runner import Runner

    run = Runner(request, interrupt)
    streams.warn(shown := run.notes)
    with _progress_bar(len(request.scenarios), run.done) as show:
        run.plan(lambda: show(run.done))
    streams.warn(run.notes[len(shown) :])
    return run.sweep()


@contextmanager
def _progress_bar(total: int, done: int) -> Iterator[Callable[[int], None]]:
    from rich import progress

    with progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "scenarios",
        progress.TimeElapsedColumn(),
        "(Ctrl-C stops early)",
        console=streams.err(),
        transient=True,
        disable=not sys.stderr.isatty(),
    ) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda count: bar.update(task, completed=count)


def _print(found: Sweep, as_json: bool) -> None:
    if as_json:
        streams.print_json(found.to_dict())
    else:
        from hfsdsl.sweeping.reports.terminal import print_sweep

        print_sweep(found, streams.out())


def _exit_code(found: Sweep) -> Exit:
    """A failed scenario is a row, unless there is no other kind."""
    if all(each.cause for each in found):
        return max(CAUSES[each.cause] for each in found if each.cause)
    is_cut_short = any(each.stopped_by == "interrupt" for each in found)
    return Exit.NO_PLAN if is_cut_short and not any(each.objective for each in found) else Exit.OK
