"""What a replan takes as given."""

from dataclasses import dataclass

from hfsdsl.plant.ir import Limit
from hfsdsl.plant.schedule import Plan
from hfsdsl.plant.source import Diagnostic


@dataclass(frozen=True)
class FrozenWork:
    """A saved plan, cut at `now`."""

    now: int
    old: Plan  # the whole saved plan, its orders named as the plant now names them
    done: Plan  # batches whose every step began before `now`
    under_way: Plan  # the other batches that began, each with just the steps that did
    warnings: tuple[Diagnostic, ...] = ()
    saved: Plan = ()  # `old` before any news was written into it
    # The clock seconds of `--freeze`. They count from `pause_clock`, if `now` is in a pause.
    freeze: Limit | None = None

    @property
    def begun(self) -> Plan:
        return self.done + self.under_way
