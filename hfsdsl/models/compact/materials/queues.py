"""Supplies in order of entry, or draws in order of start, laid end to end on an axis of amounts."""

from collections.abc import Sequence
from itertools import combinations

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.algebra.model import Origin
from hfsdsl.models.compact.arithmetic import only_if
from hfsdsl.models.compact.context import ModelContext
from hfsdsl.models.compact.time.clock import not_before
from hfsdsl.models.compact.variables import ClockTime

Keys = Sequence[ClockTime]  # a later one decides where all before it are equal


class Queue:
    """Entries in the order of their keys. Of two with the same keys, the one listed first leads."""

    def __init__(self, context: ModelContext, names: Sequence[str], keys: Sequence[Keys]) -> None:
        self.context, self.names = context, names
        self.leads: dict[tuple[int, int], Linear] = {}
        for i, j in combinations(range(len(names)), 2):
            context.pulse()
            leads = self._leads(f"{names[i]} before {names[j]}", keys[i], keys[j])
            self.leads[i, j], self.leads[j, i] = leads, 1 - leads

    def offsets(self, label: str, amounts: Sequence[Linear]) -> list[Linear]:
        """For each entry, the sum of these amounts over all that come before it."""
        model, offsets = self.context.model, []
        for j, name in enumerate(self.names):
            self.context.pulse()
            ahead = total(
                only_if(model, f"{self.names[i]} {label} before {name}", amount, self.leads[i, j])
                for i, amount in enumerate(amounts)
                if i != j
            )
            offsets.append(model.define(f"{label} before {name}", ahead, *model.bounds(ahead)))
        return offsets

    def _leads(self, name: str, one: Keys, other: Keys) -> Linear:
        context, model, origin = self.context, self.context.model, Origin("oldest first", name)
        for first, second in zip(one, other, strict=True):
            least, most = model.bounds(second.ticks - first.ticks)
            if least or most:
                break
        else:
            return ONE
        is_exact = not first.is_late.terms and not second.is_late.terms
        if is_exact and (least > 0 or most < 0):
            return ONE if least > 0 else ZERO
        leads, tied = model.binary(name), list[Linear]()
        for place, (first, second) in enumerate(zip(one, other, strict=True), 1):
            is_tied = ZERO if place == len(one) else model.binary(f"{name} tie {place}")
            lead = int(place < len(one))
            not_before(context, second, first, lead, origin, [*tied, 1 - is_tied, leads])
            not_before(context, first, second, 1, origin, [*tied, 1 - is_tied, 1 - leads])
            tied.append(is_tied)
            not_before(context, first, second, 0, origin, tied)
            not_before(context, second, first, 0, origin, tied)
        return leads
