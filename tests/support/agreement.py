"""Holds each part of hfsdsl to the best plan on whole hours. Each check asserts."""

import json
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import ceil, inf, lcm
from threading import Event
from unittest.mock import patch

from hfsdsl.budget import Budget
from hfsdsl.models.bounds.term_floors import level_floor, term_floor
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.route_relaxation import relaxation
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.planning.finishing.tie_breaks import finished
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import plan
from hfsdsl.planning.portfolio.infeasible_subsets.proofs import is_refuted
from hfsdsl.planning.prover.prices import Prices
from hfsdsl.planning.prover.prover import Prover
from hfsdsl.planning.replanning.freezing import split
from hfsdsl.planning.runtime.backend_runner import BackendRunner
from hfsdsl.planning.runtime.run import Run
from hfsdsl.plant import measure
from hfsdsl.plant.expressions import MAKESPAN, Expression, Kind, Term
from hfsdsl.plant.ir import Feature
from hfsdsl.plant.schedule import Schedule, Status, StoppedBy
from hfsdsl.reports.schedule_json.document import document_bytes
from hfsdsl.timetabling.earliest import timed
from hfsdsl.verify.checker import violations
from hfsdsl.verify.schedule_file.reading import plan_from_document
from tests.support.plants.known_plants import SECONDS
from tests.support.reference.hourly.clock import HOUR
from tests.support.reference.hourly.jobs import MORE_FOR_STOCK
from tests.support.searching import searched
from tests.support.solving import answer_of


def planned(case, *, time_limit=SECONDS, frozen_work=None, **options):
    """Conflicts have their own tests, so a run is cut short once it begins to look for one."""
    interrupt = Event()

    def watch(progress):
        if "cause" in progress.activity:
            interrupt.set()

    chosen = replace(Options(time_limit=time_limit, threads=1, days="together"), **options)
    chosen = replace(chosen, batching=case.batching)
    return plan(case.plant, chosen, frozen_work=frozen_work, interrupt=interrupt, on_progress=watch)


def is_on_whole_hours(plant, batches):
    """Work that starts a second before a pause, or ends a second after it, can beat all others.

    So can a batch that gives an order a mere trace, and thereby makes it less early; and a step
    that waits a second, so that a supply is too old or another step draws first.
    """
    works = [work for batch in batches for s in batch.steps for work in (s, s.setup) if work]
    amounts = [order.amount - order.from_stock for order in plant.orders if order.amount]
    amounts += [batch.good(plant) for batch in batches if batch.serves]
    grains = lcm(*(amount.denominator for amount in amounts))  # brute force splits no finer
    traces = [part for batch in batches for _, part in batch.serves if grains % part.denominator]
    features = plant.features
    seconds_count = features & {Feature.PAUSES, Feature.OWN_HOURS, Feature.HOLDS_UNTIL_DRAWN} or (
        features >= {Feature.SHELF_LIFE, Feature.STORAGE_LIMITS}
    )
    return not traces and not (seconds_count and any(work.start % HOUR for work in works))


def is_within_reach(case, batches):
    """Brute force tries only so many more batches for stock."""
    counts = Counter(batch.order for batch in batches if case.plant.is_for_stock(batch.order))
    fewest = Counter({lot.order.name: lot.fewest for lot in problem_of(case.plant).lots})
    is_few = all(count <= fewest[name] + MORE_FOR_STOCK for name, count in counts.items())
    return is_few and is_on_whole_hours(case.plant, batches)


def assert_no_better(case, batches):
    assert not (faults := violations(case.plant, batches)), str(faults[0])
    if is_within_reach(case, batches):
        assert case.best is not None, "a plan, where brute force has none"
        found = measure.objective(case.plant, batches)
        assert found >= case.best.objective, f"{shown(found)} beats {shown(case.best.objective)}"


def shown(levels):
    return " then ".join("-" if level is None else f"{float(level):g}" for level in levels)


def check_checker(case):
    """It accepts the best plan, the terms agree, and the plan survives the schedule file."""
    plant, best = case.plant, case.best
    assert not (faults := violations(plant, best.plan)), str(faults[0])
    assert measure.objective(plant, best.plan) == best.objective
    assert measure.surplus(plant, best.plan) == best.surplus
    written = document_bytes(plant, Schedule(best.plan, "", Status.FEASIBLE, StoppedBy.GAP))
    read = plan_from_document(json.loads(written), plant).batches
    assert set(read) == set(best.plan), "the schedule file changes the plan"


def check_timetabling(case):
    """Timed afresh, kept in place or tidied, the best plan stays valid and just as good."""
    problem, best = problem_of(case.plant, case.batching), case.best
    plans = [timed(problem, best.plan, keep_starts=True), finished(problem, best.plan, Budget(inf))]
    if all(level.is_regular for level in case.plant.objective):
        plans.append(timed(problem, best.plan))
    for batches in plans:
        assert batches is not None, "timetabling finds no times"
        assert_no_better(case, batches)
        assert measure.objective(case.plant, batches) <= best.objective, "timetabling does harm"


def check_search(case, seconds=0.05):
    """Every plan that it offers is valid. Returns whether it reached the optimum."""
    found = searched(problem_of(case.plant, case.batching), case.best.objective, seconds).best()
    if found is None:
        return False
    assert_no_better(case, found)
    return measure.objective(case.plant, found) <= case.best.objective


def assert_nothing_failed(schedule):
    """A step that stands paused is the plant's affair; any other warning is of a fault."""
    warnings = [n for n in schedule.notes if n.level != "note" and n.code != "paused-step"]
    assert not warnings, warnings[0].message


def check_claims(case, schedule):
    """Nothing that a run says is false, however early it was stopped."""
    assert_nothing_failed(schedule)
    if schedule.has_plan:
        assert_no_better(case, schedule.batches)
    if case.best is None:
        return
    best = case.best.objective
    assert schedule.status is not Status.INFEASIBLE, f"infeasible, but {shown(best)} is possible"
    bound = tuple(-inf if level is None else level for level in schedule.bound)
    assert bound <= best, f"the bound {shown(schedule.bound)} is above {shown(best)}"
    if schedule.status is Status.OPTIMAL:
        assert schedule.objective <= best, f"{shown(schedule.objective)} is not optimal"


def check_proof(case, **options):
    """A run proves the optimum, or that there is no plan."""
    schedule = planned(case, **options)
    check_claims(case, schedule)
    assert schedule.status in (Status.OPTIMAL, Status.INFEASIBLE), f"unproven: {schedule.status}"
    if case.best and schedule.objective == case.best.objective:
        assert measure.surplus(case.plant, schedule.batches) <= case.best.surplus, "more surplus"


def check_prover(case, **options):
    """So does hfsdsl's own branch and bound, with no help from the search or a back end."""
    with patch("hfsdsl.solvers.registry.backend", lambda name: Prover()):
        check_proof(case, search=False, **options)


def check_shortcuts(case, solver):
    """No head, floor or relaxation rules the best plan out, and no part of the plant is refuted."""
    plant, best = case.plant, case.best
    problem = problem_of(plant, case.batching)
    preprocessed, batches = Preprocessed(problem), problem.grouped(best.plan)
    for group in preprocessed.groups:
        for step in (step for batch in batches.get(group.key, ()) for step in batch.steps):
            heads = (n.head for _, n in group.stages[step.stage] if n.unit.name == step.unit)
            assert min(heads) <= step.start, f"the head of {group.name} on {step.unit} is too late"
    for term, floor in preprocessed.floors.items():
        assert floor <= measure.term_value(term, plant, best.plan), f"the floor of {term.kind}"
    level = preprocessed.levels[0]
    assert (level_floor(level, preprocessed.floors) or 0) <= best.objective[0]
    if relaxed := relaxation(preprocessed, level, preprocessed.floors):
        bound = relaxed[1].at(ceil(answer_of(relaxed[0], solver).bound - 1e-4))
        assert bound <= best.objective[0], "the route relaxation passes the optimum"
    run = Run(Options(solver=solver), BackendRunner(solver, 0), Budget(inf), Budget(inf))
    assert not is_refuted(run, problem, run.budget), "a part is said to have no plan"


def check_replans(case, **options):
    """Cut just after any start, the best plan can still be completed, and Model II proves it."""
    plant, best = case.plant, case.best
    starts = sorted({step.start for batch in best.plan for step in batch.steps})
    for now in (start + HOUR for start in starts[:-1]):
        frozen_work = split(plant, best.plan, now)
        schedule = planned(case, frozen_work=frozen_work, search=False, **options)
        assert_nothing_failed(schedule)
        assert schedule.status is Status.OPTIMAL, f"{schedule.status} at hour {now // HOUR}"
        assert schedule.objective <= best.objective, f"a worse optimum at hour {now // HOUR}"


def check_rolling(case, **options):
    """Day by day, each round is proven, and there is a plan if there is one at all."""
    schedule = planned(case, days="rolling", search=False, **options)
    assert {each.status for each in schedule.rounds} <= {Status.OPTIMAL, Status.INFEASIBLE}
    assert schedule.has_plan or case.best is None, "no plan"


def check_relaxations(case, solver="scip"):
    """No floor from prices or routes is above the best plan, in any term that they know."""
    preprocessed, plan = Preprocessed(problem_of(case.plant, case.batching)), case.best.plan
    stage = frozenset(case.plant.stages[0].units)
    sums = (Term(Kind.SUM, "end"), Term(Kind.SUM, "start"), Term(Kind.SUM, "release", stage))
    own = (term for _, term in case.plant.objective[0].terms)
    floors = {}
    for term in {MAKESPAN, Term(Kind.TARDINESS), *sums, *own}:
        value = measure.term_value(term, case.plant, plan)
        if prices := Prices.of(preprocessed, term, plan, Budget(inf).within(1)):
            rising = prices.floors(Fraction(0), 2 * value + 1, Budget(inf))
            floors[term] = max(islice(rising, 100), default=0)
            assert floors[term] <= value, f"prices give {float(floors[term])} for {term}"
    least = term_floor(MAKESPAN, preprocessed.problem, preprocessed.groups, preprocessed.grid)
    if relaxed := relaxation(
        preprocessed, Expression.of(MAKESPAN), {MAKESPAN: least}, case.plant.units
    ):
        floor = relaxed[1].at(ceil(answer_of(relaxed[0], solver).bound - 1e-4))
        assert floor <= measure.term_value(MAKESPAN, case.plant, plan), f"routes give {floor}"
    return floors
