"""From a plant to a checked schedule, under one time limit."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from threading import Event
from time import monotonic

from hfsdsl.budget import Budget, Share
from hfsdsl.planning.decomposition.demand import Demand
from hfsdsl.planning.decomposition.lots import shortfalls
from hfsdsl.planning.decomposition.phases import plan_in_phases
from hfsdsl.planning.decomposition.rolling_horizon import PhaseResult
from hfsdsl.planning.infeasibility.prechecks.conflicts import evident_conflicts
from hfsdsl.planning.infeasibility.prechecks.orders import unmakeable
from hfsdsl.planning.options import Batching, Options, Progress
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.plans.standstills import standstill_warnings
from hfsdsl.planning.portfolio.infeasible_subsets.proofs import is_refuted_by_suspects
from hfsdsl.planning.runtime.backend_runner import BackendRunner
from hfsdsl.planning.runtime.run import Run
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant import measure
from hfsdsl.plant.expressions import MAKESPAN, Expression
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan, Schedule, Status, StoppedBy
from hfsdsl.plant.source import PlantError
from hfsdsl.solvers.interface import BackendError
from hfsdsl.verify.checker import violations

TICK_SECONDS = 0.05
# Past the time limit or an interrupt, this long is left for rounds that have no plan yet.
GRACE_SECONDS = 1.0
# Where rounds ended for different reasons, the first of these speaks for all.
REASONS = (
    StoppedBy.INTERRUPT,
    StoppedBy.ERROR,
    StoppedBy.TIME_LIMIT,
    StoppedBy.GAP,
    StoppedBy.PROOF,
)


def plan(
    plant: Plant,
    options: Options,
    *,
    frozen_work: FrozenWork | None = None,
    interrupt: Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Schedule:
    """Plans a plant within the time limit, and returns a checked schedule or why there is none.

    Ctrl-C, like `interrupt`, ends the run with the best plan so far.
    """
    run = _start(options, BackendRunner(options.solver, options.seed), interrupt)
    refuse_unplannable(plant, options, frozen_work)

    def work() -> Schedule:
        schedule = _schedule(run, plant, frozen_work)
        if schedule.status is Status.INFEASIBLE:
            schedule = _explained(run, plant, frozen_work, schedule)
        elif schedule.has_plan and frozen_work:
            from hfsdsl.planning.replanning.freezing import changes

            schedule = replace(schedule, changes=changes(frozen_work, schedule.batches))
        paused = standstill_warnings(plant, schedule.batches, schedule.now)
        return replace(schedule, notes=(*run.notes.values(), *paused))

    return _watched(run, work, on_progress)


def find_any(
    plant: Plant,
    options: Options,
    *,
    frozen_work: FrozenWork | None = None,
    interrupt: Event | None = None,
    runner: BackendRunner | None = None,
) -> Schedule:
    """Stops at the first plan, however poor, or at the proof that there is none."""
    options = replace(options, gap=inf, formulation="compact", search=True)
    plant = replace(plant, objective=(Expression.of(MAKESPAN),))
    run = _start(options, runner or BackendRunner(options.solver, options.seed), interrupt)
    return _watched(run, lambda: _schedule(run, plant, frozen_work), None)


def refuse_unplannable(
    plant: Plant, options: Options, frozen_work: FrozenWork | None = None
) -> None:
    """Raises PlantError for orders that can never be made, or that the formulation cannot take."""
    begun = frozen_work.begun if frozen_work else ()
    lacking = tuple(order for order, _ in shortfalls(plant, begun))
    faults = unmakeable(replace(plant, orders=lacking), begun)
    if options.formulation == "paper":
        from hfsdsl.models.paper import paper_refusals

        faults += paper_refusals(plant)
    if faults:
        raise PlantError(faults)


def _start(options: Options, runner: BackendRunner, interrupt: Event | None) -> Run:
    deadline = monotonic() + options.time_limit
    grace = Budget(deadline + GRACE_SECONDS + Share.GRACE * options.time_limit)
    return Run(options, runner, Budget(deadline, interrupt or Event()), grace)


def _watched(
    run: Run, work: Callable[[], Schedule], on_progress: Callable[[Progress], None] | None
) -> Schedule:
    """The work has a thread of its own, so that Ctrl-C never lands in the middle of it."""
    interrupted_at = inf
    with ThreadPoolExecutor(1, "planner") as pool:
        working = pool.submit(work)
        while not working.done():
            try:
                wait([working], TICK_SECONDS)
                if on_progress:
                    on_progress(run.progress())
            except KeyboardInterrupt:
                run.interrupt.set()
            except BaseException:
                run.interrupt.set()
                run.grace.stop.set()
                raise
            if run.interrupt.is_set():
                interrupted_at = min(interrupted_at, monotonic())
            if monotonic() > interrupted_at + GRACE_SECONDS:
                run.grace.stop.set()
    return working.result()


def _schedule(run: Run, plant: Plant, frozen_work: FrozenWork | None) -> Schedule:
    demand = Demand(plant, "fewest", frozen_work)
    is_refuted = _is_quickly_refuted(run, demand, run.budget.share(Share.REFUTE_SUSPECTS))
    phase = PhaseResult.refuted(demand) if is_refuted else plan_in_phases(run, demand)
    new = phase.plan
    rounds = tuple(outcome.record for outcome in phase.outcomes)
    unbounded = (None,) * len(plant.objective)
    schedule = Schedule(
        batches=(),
        solver=run.options.solver,
        status=rounds[0].status if len(rounds) == 1 else Status.UNKNOWN,
        stopped_by=_reason(run, phase),
        bound=rounds[0].bound if len(rounds) == 1 else unbounded,
        rounds=rounds,
        now=frozen_work.now if frozen_work else None,
    )
    if new is None:
        if run.failure and schedule.status is Status.UNKNOWN:
            raise run.failure
        return schedule
    batches = _checked(plant, demand.at_once.whole(new), schedule.now)
    status = schedule.status if schedule.has_plan else Status.FEASIBLE
    objective = measure.objective(plant, batches)
    return replace(schedule, batches=batches, status=status, objective=objective)


def _is_quickly_refuted(run: Run, fewest: Demand, budget: Budget) -> bool:
    """Notes the causes that can be seen without solving. False says nothing."""
    batching = run.options.batching
    if run.options.days != "together" and fewest.shares_across_days:
        batching = "best"  # each day may get batches of its own
    causes = evident_conflicts(fewest.at_once, allows_more=batching == "best")
    run.notes |= {cause.message: replace(cause, level="note") for cause in causes}
    if not causes:
        demand = fewest if batching == "fewest" else replace(fewest, batching=batching)
        with run.surviving("the search for a proof"):
            return is_refuted_by_suspects(run, demand.at_once, budget)
    return bool(causes)


def _reason(run: Run, phase: PhaseResult) -> StoppedBy:
    reasons = {outcome.stopped_by for outcome in phase.outcomes}
    if phase.plan is None and len(phase.outcomes) > 1:  # a later day's failure proves nothing
        reasons.add(StoppedBy.INTERRUPT if run.interrupt.is_set() else StoppedBy.TIME_LIMIT)
    return min(reasons, key=REASONS.index)


def _checked(plant: Plant, batches: Plan, now: int | None) -> Plan:
    batches = tuple(sorted(batches, key=lambda batch: batch.steps[0].start))
    if broken := violations(plant, batches, now=now):
        raise RuntimeError(f"the schedule fails its own check: {broken[0]}")
    return batches


@dataclass(frozen=True)
class PlannerTrials:
    """Tries variants of a plant as a run would plan them, to explain why it has no plan."""

    run: Run
    frozen_work: FrozenWork | None
    batching: Batching

    def any_plan(self, plant: Plant, seconds: float) -> Schedule:
        run, frozen_work = self.run, self.frozen_work
        options = replace(run.options, time_limit=seconds, days="together", batching=self.batching)
        return find_any(
            plant, options, frozen_work=frozen_work, interrupt=run.interrupt, runner=run.runner
        )

    def is_refuted(self, plant: Plant, seconds: float) -> bool:
        run = replace(self.run, options=replace(self.run.options, batching=self.batching), notes={})
        fewest = Demand(plant, "fewest", self.frozen_work)
        return _is_quickly_refuted(run, fewest, run.budget.within(seconds))

    def has_right_batches(self, plant: Plant, plan: Plan) -> bool:
        problem = Demand(plant, self.batching, self.frozen_work).at_once
        done = {batch.name for batch in problem.done}
        return Incumbent(problem).has_right_batches(tuple(b for b in plan if b.name not in done))


def _explained(
    run: Run, plant: Plant, frozen_work: FrozenWork | None, schedule: Schedule
) -> Schedule:
    from hfsdsl.planning.infeasibility.iis import explain

    run.activity, run.incumbent = "looking for the cause", None
    budget, trials = run.budget, PlannerTrials(run, frozen_work, run.options.batching)
    with run.surviving("the search for the cause"):
        advice = tuple(_more_batches(trials, plant))
        conflict = explain(
            plant, trials, deadline=budget.deadline, stop=budget.stop, frozen_work=frozen_work
        )
        return replace(schedule, conflict=replace(conflict, remedies=advice + conflict.remedies))
    return schedule


def _more_batches(trials: PlannerTrials, plant: Plant) -> Iterator[str]:
    """The remedy, if there is a plan with more than the fewest batches."""
    has_amounts = plant.stock_orders or any(order.amount for order in plant.orders)
    if trials.batching == "best" or not has_amounts:
        return
    seconds = Share.TRY_MORE_BATCHES * trials.run.budget.seconds
    best = replace(trials, batching="best")
    with suppress(BackendError):  # a plant with more batches may be past a licence
        if not best.is_refuted(plant, seconds) and best.any_plan(plant, seconds).has_plan:
            message = "no plan has the fewest batches, but there is one with more batches"
            trials.run.note("try-best-batching", message, "plan with --batching best")
            yield "Allow more batches, with `--batching best`."
