"""The one name space of products, materials, stages, units and the like, and sets of products."""

from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import (
    AbandonedError,
    FaultError,
    Findings,
    chain,
    suggestion,
)
from hfsdsl.language.syntax.includes import Program
from hfsdsl.language.syntax.tree import Node

Products = frozenset[str]

_PLURAL = {"family": "families"}
_HOW_TO_DECLARE = {
    "product": "products {}",
    "unit": "equipment {}",
    "pool": "operators {} 4",
    "stage": "stage {}",
    "material": "materials {}",
    "tool": "tools {} 2",
}
_CEILINGS = {
    "product": limits.PRODUCTS,
    "family": limits.FAMILIES,
    "stage": limits.STAGES,
    "unit": limits.UNITS,
    "pool": limits.OPERATORS,
    "material": limits.MATERIALS,
    "tool": limits.TOOL_KINDS,
}


class Names:
    """All that a plant declares, by kind. It resolves names and sets of products."""

    def __init__(self, program: Program, findings: Findings) -> None:
        self._program, self._findings = program, findings
        self._declared: dict[str, dict[str, Node]] = {kind: {} for kind in _CEILINGS}
        self._kinds: dict[str, str] = {}
        self.clashing: set[str] = set()
        for kind, node in declarations(program):
            findings.attempt(self._declare, kind, node)
        self.products = tuple(self._declared["product"])
        self.everything = frozenset(self.products)
        self.items = {**self.of("product"), **self.of("material")}
        self.families: dict[str, Products] = {}
        self._sets: dict[str, Products] = {}
        self._set_members = 0
        definitions = {s[0].name: s[1] for s in reversed(program.top.every("family"))}
        for name in in_order_of_need(definitions, "family", findings):
            if members := findings.attempt(self.set, definitions[name]):
                self.families[name] = members
        self.families = {n: self.families[n] for n in self.of("family") if n in self.families}

    def of(self, kind: str) -> Mapping[str, Node]:
        return self._declared[kind]

    def kind(self, node: Node, *wanted: str) -> str:
        """What a name stands for, which must be one of the wanted kinds."""
        name = node.name
        kind = self._kinds.get(name)
        if kind in wanted:
            return kind
        if name in self.clashing or self._program.may_declare(name):
            raise AbandonedError
        what = " or ".join(wanted) if len(wanted) < 3 else "stage, unit, product or family"
        known = [other for each in wanted for other in self._declared[each]]
        plural = _PLURAL.get(wanted[0], f"{wanted[0]}s") if len(wanted) == 1 else "choices"
        declare = f"declare it with `{_HOW_TO_DECLARE[wanted[0]].format(node.text)}`"
        hint = suggestion(name, known, plural, None if kind else declare)
        if kind is None:
            raise FaultError("unknown-name", f"no {what} is called '{name}'", node.span, hint)
        related = ((self._declared[kind][name].span, "declared here"),)
        message = f"'{name}' is a {kind}, but a {what} is needed here"
        raise FaultError("wrong-kind", message, node.span, hint, related)

    def one(self, node: Node, kind: str) -> str:
        self.kind(node, kind)
        return node.name

    def item(self, node: Node) -> str:
        """A material or a product."""
        self.kind(node, "material", "product")
        return node.name

    def set(self, node: Node) -> Products:
        text = node.text
        if text not in self._sets:
            members = self._members(node)
            if not members:
                if not self._program.top.is_whole:
                    raise AbandonedError
                hint = "`and` keeps what two sets share; a comma joins them"
                message = "this set has no products"
                raise FaultError("empty-set", message, node.span, hint * any(node.walk("only")))
            self._sets[text] = members
            self._set_members += len(members)
            limits.SET_MEMBERS.check(self._set_members, node.span)
        return self._sets[text]

    def scope(self, rule: Node) -> Products:
        """The products after a rule's `for`, else all."""
        clause = rule.find("for_products")
        return self.set(clause[0]) if clause else self.everything

    def _members(self, node: Node) -> Products:
        match node.kind:
            case "all":
                return self.everything
            case "set_group":
                return self.set(node[0])
            case "union":
                return self._union(node.parts)
            case "narrowed":
                members = self.set(node[0])
                for step in node.parts[1:]:
                    other = self.set(step[0])
                    members = members & other if step.kind == "only" else members - other
                return members
        if self.kind(node, "product", "family") == "product":
            return frozenset({node.name})
        if node.name not in self.families:
            raise AbandonedError
        return self.families[node.name]

    def _union(self, terms: list[Node]) -> Products:
        for term, following in pairwise(terms):
            if term.kind == "narrowed" and term[-1].kind == "without":
                left_out = term[-1][0]
                if left_out.kind != "set_group":
                    raise FaultError(
                        "unclear-except",
                        f"it is not clear whether {following.text} is left out or added",
                        term.words.span(term[-1].shape.first, following.shape.last),
                        f"write `except ({left_out.text}, {following.text})` to leave it out, "
                        f"or `({term.text}), {following.text}` to add it",
                    )
        found = [self._findings.attempt(self.set, term) for term in terms]
        if not all(found):
            raise AbandonedError
        return frozenset().union(*filter(None, found))

    def _declare(self, kind: str, node: Node) -> None:
        name = node.new_name()
        if earlier := self._kinds.get(name):
            self.clashing.add(name)
            related = ((self._declared[earlier][name].span, "first declared here"),)
            hint = "products, families, stages, units and pools all need names of their own"
            if {kind, earlier} & {"material", "tool"}:
                hint = "materials and tools need names of their own"
            message = f"'{name}' is already the name of a {earlier}"
            raise FaultError("duplicate-name", message, node.span, hint, related)
        self._kinds[name] = kind
        self._declared[kind][name] = node
        if len(self._declared[kind]) > _CEILINGS[kind].most:
            raise _CEILINGS[kind].passed(node.span)


def declarations(program: Program) -> Iterator[tuple[str, Node]]:
    """The kind and the place of each name in the one name space."""
    for statement in program.top.statements:
        if statement.kind in ("products", "materials"):
            yield from ((statement.kind.removesuffix("s"), name) for name in statement.parts)
        elif statement.kind == "tools":
            yield "tool", statement[0]
        elif statement.kind in ("family", "pool", "stage"):
            yield statement.kind, statement[0]
            for equipment in statement.inside.every("equipment"):
                yield from (("unit", name) for name in equipment.parts)


def in_order_of_need(definitions: Mapping[str, Node], what: str, findings: Findings) -> list[str]:
    """Each name after those that it is defined by. Names in a circle are reported and left out."""
    needs = {
        name: sorted({part.name for part in node.walk("name")} & definitions.keys())
        for name, node in definitions.items()
    }
    while True:
        try:
            return [name for name in TopologicalSorter(needs).static_order() if name in needs]
        except CycleError as error:
            circle = error.args[1][::-1]
            message = f"the {what} '{circle[0]}' is defined by itself: {chain(circle)}"
            findings.error(
                "circular", message, definitions[circle[0]].span, "spell one of them out"
            )
            for name in circle[1:]:
                del needs[name]
