"""The functions of the Python interface. Each imports its part late, so that `import` is quick."""

from collections.abc import Mapping
from dataclasses import replace
from time import monotonic

from hfsdsl.api import arguments, saved_plans
from hfsdsl.api.replanning import Length, Replanning
from hfsdsl.api.result import Result, result_of
from hfsdsl.planning.options import Batching, Days, Formulation, Options, Switch
from hfsdsl.plant.ir import Plant
from hfsdsl.verify.review import Violation

LEAST_PLANNING_SECONDS = 0.5


def load(
    path: arguments.FilePath,
    *,
    set: Mapping[str, str | float] | None = None,
    demand: arguments.FilePath | None = None,
    column: Mapping[str, str] | None = None,
    merge_orders: bool = False,
) -> Plant:
    """Reads a .plant file, or raises PlantError with all that is wrong in it.

    `set` overrides `let` values, `demand` is a table of orders in place of the plant's own,
    `column` names its columns, as in `{"due": "Promised for"}`, and `merge_orders` joins a day's
    orders for one product.
    """
    from hfsdsl.language import read_plant

    return read_plant(
        arguments.path(path, "the plant file"),
        settings=arguments.settings(set),
        demand=None if demand is None else arguments.path(demand, "demand"),
        columns=arguments.columns(column, demand),
        merge_orders=merge_orders,
    )


def loads(
    text: str,
    *,
    set: Mapping[str, str | float] | None = None,
    demand: arguments.FilePath | None = None,
    column: Mapping[str, str] | None = None,
    merge_orders: bool = False,
) -> Plant:
    """Like `load`, for text. Files that it names are relative to the current folder."""
    from hfsdsl.language import parse_plant

    if not isinstance(text, str):
        raise TypeError(f"loads takes text, not {type(text).__name__}; load reads a file")
    return parse_plant(
        text,
        settings=arguments.settings(set),
        demand=None if demand is None else arguments.path(demand, "demand"),
        columns=arguments.columns(column, demand),
        merge_orders=merge_orders,
    )


def solve(
    plant: Plant,
    solver: str = Options.solver,
    *,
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
) -> Result:
    """Plans the plant and checks the plan. The options are those of `hfsdsl solve`.

    No plan is a Result too, with the status "infeasible" or "unknown". Ctrl-C returns the best
    plan so far. Raises PlantError for bad input, and BackendError if the solver cannot be used.
    """
    given, started = dict(locals()), monotonic()
    _require_plant(plant)
    options = arguments.options(given)
    frozen_work, warnings = Replanning.of(given).frozen_work(plant)
    from hfsdsl.planning.planner import plan

    schedule = plan(plant, shortened(options, monotonic() - started), frozen_work=frozen_work)
    return result_of(plant, replace(schedule, notes=warnings + schedule.notes))


def verify(
    plant: Plant,
    plan: saved_plans.Source,
    now: saved_plans.When | None = None,
    *,
    actuals: arguments.FilePath | None = None,
) -> list[Violation]:
    """The rules that a plan breaks: none if it is valid.

    The plan is a Result, the path of a schedule file, or such a file's content. What began
    before `now` is taken as it happened, or as the table of `actuals` says.
    """
    _require_plant(plant)
    return Replanning(plan, now, actuals).checked(plant, saved_plans.read(plant, plan))[1]


def shortened(options: Options, seconds: float) -> Options:
    """Takes other work off the time limit, but leaves a moment in which to plan."""
    least = min(options.time_limit, LEAST_PLANNING_SECONDS)
    return replace(options, time_limit=max(options.time_limit - seconds, least))


def _require_plant(plant: Plant) -> None:
    if not isinstance(plant, Plant):
        raise TypeError(f"expected a plant from load or loads, not {type(plant).__name__}")
