"""The steps that a batch may make, with how early each can be and how long it must take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

from hfsdsl.plant.calendar import NEVER
from hfsdsl.plant.concepts.links import Link
from hfsdsl.plant.concepts.routes import Network
from hfsdsl.plant.expressions import Event, Kind, Term
from hfsdsl.plant.ir import Stage, StepHours, Unit


@dataclass(frozen=True)
class Node:
    """A step that a batch of one product and size may make. Times are seconds."""

    unit: Unit
    stage: Stage
    onward: tuple[str | None, ...]
    head: int  # its earliest start
    time: tuple[int, int]  # the least and the most that it advances, without any transfer
    transfer: tuple[int, int]  # the same for pumping from the earlier unit
    hours: StepHours
    link: Link  # to any next step
    wait: int  # the least working time before a next step; negative if that may overlap
    held: Mapping[str | None, int]  # the least time from end to release, by where it goes next

    @cached_property
    def shortest(self) -> int:
        return self.time[0] + self.transfer[0]

    @property
    def longest(self) -> int:
        return self.time[1] + self.transfer[1]

    @cached_property
    def stay(self) -> int:
        """The least time from start to release."""
        return self.shortest + min(self.held.values())

    @property
    def ageing(self) -> int:
        """The clock seconds that a batch must wait in the unit, beyond those that `stay` counts."""
        is_held = self.link.holds_unit and None not in self.onward and self.shortest
        return max(self.link.least.seconds - self.wait, 0) if self.link.least and is_held else 0

    def until(self, event: Event) -> int:
        return {"start": 0, "end": self.shortest, "release": self.stay}[event]


@dataclass(frozen=True, eq=False)
class TimedNetwork:
    """The routes of one product and size, with the earliest start and the length of each step."""

    product: str
    network: Network
    nodes: Mapping[str, Node]  # in stage order
    depends_on_others: bool = False  # its heads do
    # For a batch that is sure to be drawn: the steps of which one follows its end.
    consumers: Sequence[tuple["TimedNetwork", str]] = ()

    def leads(self, term: Term) -> Mapping[str | None, float]:
        """From each step's start, the least time to the batch's last event that a term matches.

        Minus infinity where the batch can finish without one. For a `max`, its consumers count too.
        """
        if term not in self._leads:
            leads: dict[str | None, float] = {None: self._lead_of_consumers(term)}
            for name, node in reversed(list(self.nodes.items())):
                own = node.until(term.event) if term.matches(name, self.product) else -inf
                later = min(leads[other] for other in node.onward)
                leads[name] = max(own, node.shortest + node.wait + later)
            self._leads[term] = leads
        return self._leads[term]

    def _lead_of_consumers(self, term: Term) -> float:
        """Less any wait that is counted for a next step, since a draw need not keep it."""
        if not self.consumers or term.kind is not Kind.MAX:
            return -inf
        wait = max(0, *(node.wait for node in self.nodes.values() if None in node.onward))
        return min(network.leads(term)[unit] for network, unit in self.consumers) - wait

    def earliest(self, term: Term, unit: str, end: int) -> float:
        """The same as a time, through the units' own hours, after a step that ends no earlier."""
        if (term, unit, end) not in self._earliest:
            node = self.nodes[unit]
            is_own = term.matches(unit, self.product) and term.event != "start"
            later = min(self._next(term, node, end, other) for other in node.onward)
            self._earliest[term, unit, end] = max(end if is_own else -inf, later)
        return self._earliest[term, unit, end]

    def _next(self, term: Term, node: Node, end: int, unit: str | None) -> float:
        if unit is None:
            consumers = self.consumers if term.kind is Kind.MAX else ()
            return min((each._from(term, first, end) for each, first in consumers), default=-inf)
        onward = self.nodes[unit]
        if node.link.overlap:
            left = node.link.overlap_seconds(onward.shortest)
            return self.earliest(term, unit, first_end(onward.hours, end, left))
        return self._from(term, unit, end + node.wait)

    def _from(self, term: Term, unit: str, ready: int) -> float:
        node = self.nodes[unit]
        start = first_start(node.hours, ready)
        own = start if term.matches(unit, self.product) else -inf
        return max(own, self.earliest(term, unit, first_end(node.hours, start, node.shortest)))

    def earliest_via(self, term: Term, node: Node) -> float:
        """For a batch that makes this step."""
        unit = node.unit.name
        by_leads = node.head + self.leads(term)[unit]
        if self.is_linear:
            return by_leads
        return max(
            by_leads, self.earliest(term, unit, first_end(node.hours, node.head, node.shortest))
        )

    @cached_property
    def is_linear(self) -> bool:
        """Whether its leads tell all that is known."""
        is_plain = all(n.hours.opens.is_whole and not n.link.overlap for n in self.nodes.values())
        return is_plain and all(network.is_linear for network, _ in self.consumers)

    @cached_property
    def _earliest(self) -> dict[tuple[Term, str, int], float]:
        return {}

    @cached_property
    def _leads(self) -> dict[Term, Mapping[str | None, float]]:
        return {}


def first_start(hours: StepHours, time: int) -> int:
    """Hours that run out hold nothing up here, so that all times stay small."""
    start = hours.opens.first_open(time)
    return start if start < NEVER else time


def first_end(hours: StepHours, start: int, length: int) -> int:
    """When work that starts then ends, with hours that run out treated as in `first_start`."""
    end = hours.runs.end_of(start, length)
    return end if end < NEVER else start + length
