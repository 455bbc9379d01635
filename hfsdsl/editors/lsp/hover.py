"""Explains the name or the rule under the pointer, in Markdown: above all, which rule wins."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from hfsdsl.editors.lsp.analysis import Analysis
from hfsdsl.editors.lsp.precedence import (
    SETUPS,
    Case,
    UnitPrecedence,
    competes,
    kinds_by_product,
)
from hfsdsl.editors.lsp.symbols import Symbol, symbol_at
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.wording import listed

MOST_LINES = 30
MOST_PRODUCTS_PAIRED = 300  # the pairs of more would keep the editor waiting
HAS_ERRORS = "Mend the plant's errors to see which rule wins."


def hover_text(analysis: Analysis, path: str, offset: int) -> str | None:
    """None where there is nothing to explain."""
    if symbol := symbol_at(analysis, path, offset):
        title = f"{symbol.kind} {_code(symbol.node.name)} ({_place(symbol.node)})"
        lines = _about_name(analysis, symbol)
    elif (nesting := analysis.statement_at(path, offset)) and competes(rule := nesting[-1]):
        title, lines = _code(rule.text), _about_rule(analysis, rule)
    else:
        return None
    shown = list(islice(lines, MOST_LINES + 1))
    if len(shown) > MOST_LINES:
        shown[-1] = "- …"
    return "\n".join([title, "", *shown]).strip()


def _about_name(analysis: Analysis, symbol: Symbol) -> Iterator[str]:
    name, words = symbol.node.name, symbol.node.words
    if symbol.kind in ("product", "unit") and not analysis.plant:
        yield HAS_ERRORS
    elif symbol.kind == "product":
        for unit in _units(analysis):
            if name in unit.products:
                kinds = dict.fromkeys(r.kind for r in unit.rules if r.kind in kinds_by_product())
                won = (rule for kind in kinds for rule in unit.winners(kind).get((name,), ()))
                yield f"- On {_names(unit)}: {', '.join(map(_cited, won))}"
    elif symbol.kind == "unit":
        for unit in _units(analysis):
            if unit.equipment.words is words:
                yield from _in_force(unit)
    elif symbol.kind == "family" and analysis.context:
        members = analysis.context.names.families.get(name, ())
        yield listed(_code(each) for each in analysis.context.names.products if each in members)
    elif symbol.kind == "material":
        recipes = analysis.plant.recipes if analysis.plant else {}
        for product, recipe in recipes.items():
            lines = (_code(line.span.text) for line in recipe if line.item == name)
            if drawn := listed(lines):
                yield f"- {_code(product)} draws {drawn}."
    elif symbol.kind != "stage":
        yield _code(words.text(0, len(words.kinds) - 1).rstrip("{ "))


def _in_force(unit: UnitPrecedence) -> Iterator[str]:
    for kind in dict.fromkeys("setup" if r.kind in SETUPS else r.kind for r in unit.rules):
        if _is_too_large(unit, kind):
            yield "- There are too many pairs of products to list the setups."
            continue
        won = unit.winners(kind)
        for rule, cases in _by_rule((r, case) for case in won for r in won[case]).items():
            yield f"- {_cited(rule)} wins{_for(cases)}."


def _about_rule(analysis: Analysis, rule: Node) -> Iterator[str]:
    if not analysis.plant:
        yield HAS_ERRORS
    for unit in _units(analysis):
        if rule not in unit.rules:
            continue
        on_unit = f"- On {_names(unit)}"
        if _is_too_large(unit, rule.kind):
            yield f"{on_unit} there are too many pairs of products to list."
            continue
        won = unit.winners(rule.kind)
        outcomes = _by_rule(
            (rule if rule in won[case] else won[case][0], case) for case in unit.covered_by(rule)
        )
        if not outcomes:
            yield f"{on_unit} it covers no product that is made there."
        if rule in outcomes:
            yield f"{on_unit} it **wins**{_for(outcomes.pop(rule))}."
        for winner, cases in outcomes.items():
            reason = "is narrower" if _share_block(unit, rule, winner) else "is the unit's own"
            yield f"{on_unit} it **loses**{_for(cases)} to {_cited(winner)}, which {reason}."


def _units(analysis: Analysis) -> Iterator[UnitPrecedence]:
    if analysis.plant and analysis.context:
        for nesting in analysis.statements:
            if nesting[-1].kind == "equipment":
                yield UnitPrecedence(analysis.context, analysis.plant, nesting)


def _is_too_large(unit: UnitPrecedence, kind: str) -> bool:
    return kind in SETUPS and len(unit.products) > MOST_PRODUCTS_PAIRED


def _share_block(unit: UnitPrecedence, first: Node, second: Node) -> bool:
    own = unit.equipment.inside.statements
    return (first in own) == (second in own)


def _by_rule(outcomes: Iterable[tuple[Node, Case]]) -> dict[Node, list[Case]]:
    cases = defaultdict(list)
    for rule, case in outcomes:
        cases[rule].append(case)
    return cases


def _for(cases: list[Case]) -> str:
    return f" for {listed(_code(' → '.join(case)) for case in cases)}" if any(cases) else ""


def _names(unit: UnitPrecedence) -> str:
    return listed(_code(name.name) for name in unit.equipment.parts)


def _cited(rule: Node) -> str:
    return f"{_code(rule.text)} ({_place(rule)})"


def _place(node: Node) -> str:
    return _code(f"{Path(node.span.file).name}:{node.span.line}")


def _code(text: str) -> str:
    """As a code span, in which a user's text stays text."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"
