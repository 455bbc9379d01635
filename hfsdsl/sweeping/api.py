"""The Python function `hfsdsl.sweep`."""

from collections.abc import Mapping
from threading import Event

from hfsdsl.api import arguments, saved_plans
from hfsdsl.api.replanning import Length, Replanning
from hfsdsl.planning.options import Batching, Days, Formulation, Options, Switch
from hfsdsl.sweeping.request import Engine, Request
from hfsdsl.sweeping.result import Sweep
from hfsdsl.sweeping.values import Vary, combinations


def sweep(
    path: arguments.FilePath,
    vary: Vary,
    *,
    engine: Engine = "local",
    workers: int | None = None,
    scheduler: str | None = None,
    store: arguments.FilePath | None = None,
    set: Mapping[str, str | float] | None = None,
    demand: arguments.FilePath | None = None,
    column: Mapping[str, str] | None = None,
    merge_orders: bool = False,
    solver: str = Options.solver,
    time_limit: float = Options.time_limit,
    gap: float = Options.gap,
    threads: int | None = None,
    seed: int = Options.seed,
    formulation: Formulation = Options.formulation,
    search: bool | Switch = Options.search,
    days: Days | None = Options.days,
    batching: Batching = Options.batching,
    keep: saved_plans.Source | None = None,
    now: saved_plans.When | None = None,
    actuals: arguments.FilePath | None = None,
    freeze: Length | None = None,
) -> Sweep:
    """Plans every combination of `let` values, as in `vary={"people": range(12, 19)}`.

    The options are those of `hfsdsl sweep`; `time_limit` and `threads` are for each scenario.
    One that fails has the status "error". Ctrl-C returns the scenarios that are finished.
    """
    given = dict(locals())
    from hfsdsl.sweeping.runner import Runner

    request = Request(
        file=arguments.path(path, "the plant file"),
        scenarios=combinations(vary),
        options=arguments.options(given),
        threads=threads,
        settings=arguments.settings(set),
        demand=None if demand is None else arguments.path(demand, "demand"),
        columns=arguments.columns(column, demand),
        merge_orders=merge_orders,
        replanning=Replanning.of(given),
        engine=engine,
        workers=workers,
        scheduler=scheduler,
        store=None if store is None else arguments.path(store, "the store"),
    )
    run = Runner(request, Event())
    run.plan()
    return run.sweep()
