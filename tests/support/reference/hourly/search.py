"""The best plan on whole clock hours for a tiny plant, by trying every start hour.

It shares only the parsed plant with hfsdsl. Plans are tried by their last end, hour by hour, until
no later one can be better. All demand blocks are planned together. Every
step must have a length, and no term of the objective a negative weight.
"""

from fractions import Fraction
from functools import cache, partial
from itertools import product

from hfsdsl.plant.expressions import MAKESPAN, Kind
from tests.support.reference.brute_force import Optimum
from tests.support.reference.hourly.clock import Clock, Unsettled
from tests.support.reference.hourly.equipment import has_enough_tools, setup_choices
from tests.support.reference.hourly.jobs import job_sets, surplus
from tests.support.reference.hourly.orders import batch_names, keeps_precedences
from tests.support.reference.hourly.plans import plan_of
from tests.support.reference.hourly.runs import runs_ending_at
from tests.support.reference.hourly.staffing import roster
from tests.support.reference.hourly.stock import keeps_the_stock, with_each_release
from tests.support.reference.hourly.terms import meets, value

LAST_HOUR = 100


def hourly_optimum(plant, effort=1500, batching="fewest"):
    """None if there is no plan on whole hours. `effort` limits the part plans that are tried."""
    search = _Search(plant, effort)
    search.run(batching)
    return search.best


class _Search:
    def __init__(self, plant, effort):
        self.plant, self.clock, self.effort = plant, Clock(plant), effort
        self.best, self.to_beat = None, None
        self.runs = cache(partial(runs_ending_at, self.clock))
        self.surplus = cache(partial(surplus, plant))

    def run(self, batching):
        sets = []
        for jobs in job_sets(self.plant, batching):
            self._spend(10)
            sets.append(jobs)
        if () in sets:
            raise Unsettled("nothing to make")
        for end in (hour + 1 for hour in self.clock.axis if hour < LAST_HOUR):
            sets = [jobs for jobs in sets if self._may_end_at_or_after(jobs, end)]
            if not sets:
                return
            for jobs in sets:
                self._try_ending_at(jobs, end)
        raise Unsettled("a later plan may be better")

    def _spend(self, effort=1):
        self.effort -= effort
        if self.effort < 0:
            raise Unsettled("too many plans")

    def _may_end_at_or_after(self, jobs, end):
        """The last end is an order's, since each batch for stock feeds some later one."""
        clock, time = self.clock, self.clock.working(end)
        orders = [self.plant.order_named[name] for job in jobs for name in job.orders]
        orders = [o for o in orders if not o.deadline or end <= clock.closing(o.deadline)]
        if not orders or self.to_beat is None:
            return bool(orders)
        late = min(o.weight * max(time - o.due.seconds, 0) if o.due else 0 for o in orders)

        def least(term):
            return time if term == MAKESPAN else late if term.kind is Kind.TARDINESS else 0

        levels = (
            sum((weight * least(term) for weight, term in level.terms), 60 * level.constant)
            for level in self.plant.objective
        )
        return (*levels, self.surplus(jobs)) < self.to_beat

    def _try_ending_at(self, jobs, end):
        """Each job in turn is the first in the list to end last."""
        ends = [hour + 1 for hour in self.clock.axis if hour < end]
        for place, job in enumerate(jobs):
            if job.orders and job not in jobs[:place] and self.runs(job, end):
                others = [
                    [run for at in ends if at < end or n > place for run in self.runs(other, at)]
                    for n, other in enumerate(jobs)
                    if n != place
                ]
                self._spend(sum(map(len, others)) / 100)
                self._extend(jobs, (), [self.runs(job, end), *others])

    def _extend(self, jobs, runs, choices):
        """`choices` has the runs that are left for each job that has none."""
        for number, run in enumerate(choices[0]):
            # Of two equal jobs, the second takes a later run of their list.
            is_twin = runs and choices[1:] and choices[0] == choices[1]
            rest = [choices[1][number:], *choices[2:]] if is_twin else choices[1:]
            rest = [[other for other in each if not other.mask & run.mask] for each in rest]
            self._spend(0.1 + sum(map(len, choices[1:])) / 500)
            if all(rest) and self._is_promising(jobs, (*runs, run)):
                if rest:
                    self._extend(jobs, (*runs, run), rest)
                else:
                    self._complete(jobs, (*runs, run))

    def _score(self, jobs, runs, setups=()):
        levels = (value(self.clock, level, jobs, runs, setups) for level in self.plant.objective)
        return (*levels, self.surplus(jobs))

    def _is_better(self, jobs, runs, setups=()):
        return self.to_beat is None or self._score(jobs, runs, setups) < self.to_beat

    def _is_promising(self, jobs, runs):
        self._spend()
        return (
            keeps_precedences(self.plant, runs)
            and self._is_better(jobs, runs)
            and has_enough_tools(self.plant, runs)
            and roster(self.clock, _steps(runs), is_whole=False) is not None
        )

    def _complete(self, jobs, unreleased):
        for runs in with_each_release(self.clock, unreleased):
            names = has_enough_tools(self.plant, runs) and batch_names(self.clock, runs)
            for choice in setup_choices(self.clock, _steps(runs)) if names else ():
                self._place_setups(jobs, runs, names, choice)

    def _place_setups(self, jobs, runs, names, choice):
        """Where setups lie changes no term, so the first placing that keeps the rules will do."""
        clock, first = self.clock, [setups[0] for setups in choice.values()]
        is_met = all(meets(clock, rule, jobs, runs, first) for rule in self.plant.requirements)
        if not is_met or not self._is_better(jobs, runs, first):
            return
        full = {receipt.unit for stock in self.plant.stock.values() for receipt in stock.receipts}
        placings = (
            setups if setups[0].crews or step.unit.name in full else setups[:1]
            for step, setups in choice.items()
        )
        for setups in product(*placings):
            self._spend()
            works = [*_steps(runs), *setups]
            if not keeps_the_stock(clock, runs, works):
                continue
            if (staff := roster(clock, works, is_whole=True)) is not None:
                *levels, left_over = self.to_beat = self._score(jobs, runs, setups)
                plan = plan_of(clock, names, dict(zip(choice, setups, strict=True)), staff)
                self.best = Optimum(tuple(Fraction(v) / 60 for v in levels), left_over, plan)
                return


def _steps(runs):
    return [step for run in runs for step in run.steps]
