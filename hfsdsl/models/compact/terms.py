"""The terms of objectives and requirements, as linear expressions of Model II."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.models.bounds.term_floors import settled
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.materials.surplus import added_surplus
from hfsdsl.models.compact.people.labour import labour
from hfsdsl.models.compact.variables import Visit
from hfsdsl.models.quantity import Quantity
from hfsdsl.plant import measure
from hfsdsl.plant.concepts.duties import duties_of
from hfsdsl.plant.expressions import MAKESPAN, Expression, Kind, Term
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import UNIT_CHANGE_SECONDS


class Terms:
    """Builds each term as a linear expression, once.

    Max and tardiness may be too high, and min too low, but never better than they are.
    """

    def __init__(
        self,
        context: ModelContext,
        floors: Mapping[Term, Fraction],
        tails: Mapping[str, int] | None,
    ) -> None:
        self.context = context
        self.model = context.model
        self.floors = floors
        self.tails = tails
        self.minute = Fraction(context.grid.tick, MINUTE)  # what a tick is worth
        self.built: dict[Term, Quantity] = {}
        self.latest: dict[Term, Linear] = {}  # the variable of each max, in ticks
        self.any_match: dict[Term, Linear] = {}  # for each min, whether it has a step

    def of(self, expression: Expression) -> Quantity:
        for _, term in expression.terms:
            if term not in self.built:
                self.built[term] = self._build(term)
        parts = [self.built[term].times(weight) for weight, term in expression.terms]
        return Quantity.added(parts, expression.constant)

    def _build(self, term: Term) -> Quantity:
        problem = self.context.problem
        known = measure.term_value(term, problem.plant, settled(problem, term))
        match term.kind:
            case Kind.MAX if term == MAKESPAN and self.tails is not None:
                return Quantity.single(self.minute, self._makespan_by_tails(self.tails))
            case Kind.MAX:
                return Quantity.single(self.minute, self._max(term, known))
            case Kind.MIN:
                return Quantity.single(self.minute, self._min(term))
            case Kind.SUM:
                return Quantity.single(self.minute, self._sum(term), known)
            case Kind.COUNT:
                return Quantity.single(1, total(when for _, when in self._matches(term)), known)
            case Kind.TARDINESS:
                return Quantity.added(list(self._tardiness()))
            case Kind.SETUPS:
                setups = (s for v in self.context.visits() for s in v.changeovers.values())
                new = Quantity.single(self.minute, total(setup.length for setup in setups))
                return Quantity.added([new, *self._prepared(per_head=False)], known)
            case Kind.LABOUR:
                duties = (
                    Quantity.single(self.minute * duty.crew.share, labour(self.context, duty))
                    for duty in self.context.duties
                )
                return Quantity.added([*duties, *self._prepared(per_head=True)], known)
            case Kind.WAITING:
                return Quantity.single(self.minute, self._waiting(term), known)
            case Kind.EARLINESS:
                return Quantity.added(list(self._earliness()))
            case Kind.BATCHES:
                made = total(job.present for job in self.context.jobs if job.group.lot)
                return Quantity.single(1, made, known)
            case Kind.SURPLUS:
                return Quantity.added(list(added_surplus(self.context)), known)

    def _matches(self, term: Term) -> Iterator[tuple[Visit, Linear]]:
        for visit in self.context.visits():
            when = visit.matching(term)
            if when.terms or when.constant:
                yield visit, when

    def _max(self, term: Term, known: Fraction) -> Linear:
        context = self.context
        floor = context.grid.up(int(max(known, self.floors.get(term, known)) * MINUTE))
        name = "makespan" if term == MAKESPAN else f"max {term.event} {len(self.latest)}"
        latest = self.latest[term] = context.time(name)
        self.model.add(latest >= floor, because("load bound", name))
        for job in context.jobs:
            is_whole = all(term.matches(u, job.group.product) for v in job.visits for u in v.on)
            ends_last = term.event == "end" or (
                term.event == "release" and job not in context.holdings
            )
            if is_whole and ends_last:
                last_end = job.visits[-1].end
                self.model.add(latest >= last_end, because(name, job.name), when=[job.present])
                continue
            for visit in job.visits:
                when = [visit.matching(term)]
                self.model.add(latest >= visit.at(term.event), because(name, visit.name), when=when)
        return latest

    def _makespan_by_tails(self, tails: Mapping[str, int]) -> Linear:
        """Work that is done counts only through the tails, since it may yet move."""
        grid = self.context.grid
        most = self.context.horizon + grid.up(max(tails.values(), default=0))
        latest = self.model.integer("makespan", 0, most, integral=False)
        for visit in self.context.visits():
            tail = total(grid.up(tails.get(unit, 0)) * on for unit, on in visit.on.items())
            origin = because("makespan", visit.name)
            self.model.add(latest >= visit.release + tail, origin, when=[visit.present])
        return latest

    def _min(self, term: Term) -> Linear:
        model, grid = self.model, self.context.grid
        known = [
            grid.down(t) for t in measure.event_times(term, settled(self.context.problem, term))
        ]
        matches = list(self._matches(term))
        lowest = min([0, *known, *(model.bounds(v.at(term.event))[0] for v, _ in matches)])
        name = f"min {term.event} {len(self.any_match)}"
        earliest, origin = self.context.time(name, lowest), because("min", name)
        exists = self.any_match[term] = ONE if known else model.binary(f"{name} has steps")
        model.add(earliest <= min(known, default=self.context.horizon), origin)
        model.add(exists <= total(when for _, when in matches) + len(known), origin)
        model.add(earliest <= 0, origin, when=[1 - exists])
        for visit, when in matches:
            model.add(exists >= when, origin)
            model.add(earliest <= visit.at(term.event), origin, when=[when])
        return earliest

    def _sum(self, term: Term) -> Linear:
        parts = []
        for visit, when in self._matches(term):
            time = visit.at(term.event)
            if when.terms:
                name = f"{visit.name} {term.event} counted"
                counted = self.context.time(name)
                self.model.add(counted.equals(time), because("sum", name), when=[when])
                self.model.add(counted <= 0, because("sum", name), when=[1 - when])
                time = counted
            parts.append(time)
        return total(parts)

    def _tardiness(self) -> Iterator[Quantity]:
        context, grid = self.context, self.context.grid
        for delivery in measure.deliveries(context.plant, context.problem.done):
            order, known = delivery.order, grid.up(delivery.late)
            if order.due is None:
                continue
            due = grid.down(order.due.seconds)
            serving = context.serving(order.name)
            most = max(context.horizon - due, known) if serving else known
            late = self.model.integer(
                f"{order.name} late", known, most, integral=context.whole_times
            )
            for job, serves in serving:
                origin = because("due", job.name, order.due.span)
                self.model.add(late >= job.visits[-1].end - due, origin, when=[serves])
            yield Quantity.single(order.weight * self.minute, late)

    def _earliness(self) -> Iterator[Quantity]:
        """An order ends with whichever of its batches the model chooses, which is the last."""
        context, model = self.context, self.model
        for delivery in measure.deliveries(context.plant, context.problem.done):
            order = delivery.order
            if order.due is None:
                continue
            origin = because("due", order.name, order.due.span)
            due = context.grid.down(order.due.seconds)
            most = max(due, 0) if delivery.end is None else context.grid.up(delivery.early)
            serving = context.serving(order.name)
            if delivery.end is None and not serving:
                continue
            early = model.integer(f"{order.name} early", 0, most)
            is_last = [model.binary(f"{job.name} ends {order.name}") for job, _ in serving]
            model.add(total(is_last) <= 1, origin)
            model.add(early >= most, origin, when=[1 - total(is_last)])
            for (job, serves), chosen in zip(serving, is_last, strict=True):
                model.add(chosen <= serves, origin)
                model.add(early >= due - job.visits[-1].end, origin, when=[chosen])
            yield Quantity.single(order.weight * self.minute, early)

    def _waiting(self, term: Term) -> Linear:
        """A visit that is left out lies at the next start, so the following one tells the wait."""
        waits = []
        for job in self.context.jobs:
            for visit, following in pairwise(job.visits):
                wait = self.context.time(f"{visit.name} waiting")
                origin, when = because("waiting", visit.name), [visit.matching(term)]
                self.model.add(wait >= following.start - visit.end, origin, when=when)
                waits.append(wait)
        return total(waits)

    def _prepared(self, per_head: bool) -> Iterator[Quantity]:
        """A setup that has begun counts if it serves."""
        for name, arcs in self.context.arcs.items():
            if prepared := self.context.problem.unit_state(name).prepared:
                product, setup = prepared
                used = (
                    arc for (before, v), arc in arcs.items() if not before and v.product == product
                )
                between = self.context.plant.availability.on(name).setup.between
                parts = duties_of(setup) if per_head else (setup,)
                seconds = sum(between(part.start, part.end) for part in parts)
                yield Quantity.single(Fraction(seconds, MINUTE), total(used))

    def distance(self) -> Quantity:
        """In seconds, from the plan that this one replaces, as `Problem.score` counts it."""
        context, model = self.context, self.model
        old = context.problem.grouped(context.problem.previous)
        moves, changes = [], []
        for group, jobs in context.jobs_of.items():
            for job, batch in zip(jobs, old.get(group.key, ()), strict=False):
                steps = {step.stage: step for step in batch.steps}
                for visit in (visit for visit in job.visits if not visit.kept):
                    step = steps.get(visit.stage.name)
                    stays = visit.on.get(step.unit, ZERO) if step else ZERO
                    changes.append(visit.present + bool(step) * job.present - 2 * stays)
                    if step:
                        start = context.grid.down(step.start)
                        most = context.horizon + abs(start)
                        move = model.integer(f"{visit.name} moved", 0, most, integral=False)
                        origin, when = because("nearness", visit.name), [visit.present]
                        model.add(move >= visit.start - start, origin, when=when)
                        model.add(move >= start - visit.start, origin, when=when)
                        moves.append(move)
        return Quantity.added(
            [
                Quantity.single(context.grid.tick, total(moves)),
                Quantity.single(UNIT_CHANGE_SECONDS, total(changes)),
            ]
        )
