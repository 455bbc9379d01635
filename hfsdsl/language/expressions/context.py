"""What every part of the reader needs at hand."""

from dataclasses import dataclass
from functools import cached_property

from hfsdsl.language.diagnostics.findings import Findings
from hfsdsl.language.expressions.hours import HourNames
from hfsdsl.language.expressions.names import Names
from hfsdsl.language.expressions.values import Values
from hfsdsl.language.expressions.zones import read_zone
from hfsdsl.language.sources import Files
from hfsdsl.language.syntax.includes import Program
from hfsdsl.language.syntax.tree import Node


@dataclass(frozen=True)
class Context:
    """The parsed plant with its names, values and findings, as each statement's reader needs it."""

    program: Program
    files: Files
    findings: Findings
    names: Names
    values: Values

    @cached_property
    def hours(self) -> HourNames:
        return HourNames(self.program)

    @cached_property
    def zone(self) -> str | None:
        return self.findings.attempt(read_zone, self.program)

    def single(self, found: list[Node]) -> Node | None:
        """The first of some rules or clauses, of which there may be only one."""
        for again in found[1:]:
            count = 2 if again.kind.startswith(("available", "setup", "repeat")) else 1
            words = " ".join(again.text.lower().split()[:count])
            related = ((found[0].span, "the first is here"),)
            message = f"`{words}` is said twice here"
            self.findings.error("repeated", message, again.span, "remove one", related)
        return found[0] if found else None

    def never_applies(self, rule: Node, reason: str) -> None:
        self.findings.warn("never-applies", f"this rule never applies: {reason}", rule.span)
