"""The names of shifts and calendars, which have a name space of their own, and `works` lists."""

from collections import defaultdict

from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError, suggestion
from hfsdsl.language.syntax.includes import Program
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.calendar import OWN_SHIFTS, Works
from hfsdsl.plant.wording import listed

ALWAYS = "always"


class HourNames:
    """Resolves the names after `works`. Shifts of one name in one calendar count as one."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.own_shifts = {shift[0].name for shift in program.top.every("shift")}
        calendars = program.top.every("calendar")
        self._outer = self.own_shifts | {calendar[0].name for calendar in calendars}
        self._homes: dict[str, set[str]] = defaultdict(set)  # the calendars with such a shift
        inner = [(c[0].name, shift[0].name) for c in calendars for shift in c.inside.every("shift")]
        for calendar, shift in inner:
            self._homes[shift].add(calendar)
        self.declared = self._outer | {self.shift_name(*pair) for pair in inner}

    def shift_name(self, calendar: str, shift: str) -> str:
        """A calendar's shift is called `calendar.shift` if anything else has its name."""
        is_shared = calendar and (shift in self._outer or len(self._homes[shift]) > 1)
        return f"{calendar}.{shift}" if is_shared else shift

    def works(self, clause: Node) -> Works:
        return frozenset().union(*map(self._named, clause.parts))

    def _named(self, node: Node) -> Works:
        name = node.name
        if name in self.declared:
            return frozenset({name})
        if homes := sorted(self._homes.get(name, ())):
            message = f"the calendars {listed(homes)} each have a shift called '{name}'"
            choices = f'name a calendar, or write "{homes[0]}.{name}"'
            raise FaultError("ambiguous", message, node.span, choices)
        if name.lower() == ALWAYS:
            return frozenset({self.always}) if self.own_shifts else OWN_SHIFTS
        if self._program.may_declare(name):
            raise AbandonedError
        declare = f"declare it with `shift {node.text} Mon-Fri 08:00-16:00`"
        hint = suggestion(name, [*sorted(self.declared), ALWAYS], "choices", declare)
        message = f"no shift or calendar is called '{name}'"
        raise FaultError("unknown-name", message, node.span, hint)

    @property
    def always(self) -> str:
        """The name of the shift that stands for `works always`."""
        return f"({ALWAYS})" if ALWAYS in self.declared else ALWAYS
