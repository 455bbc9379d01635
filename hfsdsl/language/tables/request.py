"""Which table to read, and what the user has said about its columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.syntax.includes import named_path
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class NamedColumn:
    """The heading that the user gives for a role, as in `due "Promised for"`."""

    heading: str
    span: Span | None = None


@dataclass(frozen=True)
class TableRequest:
    """A table as a statement or the command line asks for it."""

    path: str
    named_at: Span | None = None  # None on the command line
    columns: Mapping[str, NamedColumn] = field(default_factory=dict)
    fill_down: bool = False

    @staticmethod
    def of_statement(context: Context, statement: Node) -> "TableRequest":
        columns: dict[str, NamedColumn] = {}
        for line in statement.inside.every("column"):
            role, named = line[0].name.lower(), NamedColumn(line[1].name, line.span)
            if columns.setdefault(role, named) is not named:
                message = f"`{role}` is said twice here"
                context.findings.error("repeated", message, line.span, "remove one")
        fill_down = bool(statement.inside.every("fill_down"))
        return TableRequest(named_path(statement[0]), statement[0].span, columns, fill_down)

    @staticmethod
    def of_options(path: str, options: Mapping[str, str]) -> "TableRequest":
        columns = {role.lower(): NamedColumn(heading) for role, heading in options.items()}
        fill = columns.pop("fill", None)
        if fill and fill.heading.lower() != "down":
            raise FaultError("bad-option", f"`fill` takes `down`, not '{fill.heading}'", None)
        return TableRequest(path, None, columns, fill_down=fill is not None)

    def how_to_name(self, role: str, heading: str) -> str:
        """For hints: the words with which this user would give a column its role."""
        if self.named_at:
            return f'add {{ {role} "{heading}" }} after the file\'s name'
        return f'add --column {role}="{heading}"'

    def how_to_fill_down(self) -> str:
        if self.named_at:
            return "add { fill down } after the file's name"
        return "add --column fill=down"
