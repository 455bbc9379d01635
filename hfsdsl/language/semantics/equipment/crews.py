"""The `crew` lines of a block."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Crew, Part, Unit

_FINEST_SHARE = 10_000


def read_crews(context: Context, rules: Sequence[Node]) -> tuple[Crew, ...]:
    """All lines of one block. The one that `min/operator` counts comes first."""
    limits.CREW_LINES.check(len(rules), rules[-1].span)
    found = [context.findings.attempt(read_crew, context, rule) for rule in rules]
    crews = [crew for crew in found if crew]
    if len(crews) < len(rules):
        raise AbandonedError
    firsts: dict[tuple[str, Part, int], Node] = {}
    for crew, rule in zip(crews, rules, strict=True):
        if (first := firsts.setdefault((crew.pool, crew.part, crew.seconds), rule)) is not rule:
            message = f"`crew` is said twice here for '{crew.pool}' and the same part of the step"
            hint = "remove one, or add up their sizes"
            related = ((first.span, "the first is here"),)
            raise FaultError("repeated", message, rule.span, hint, related)
    sized, *others = [i for i, rule in enumerate(rules) if len(_sizes(rule)) > 1] or [0]
    if others:
        message = "only one crew of a step may have a range, which `min/operator` then counts"
        related = ((rules[sized].span, "the other range"),)
        span = rules[others[0]].span
        raise FaultError("two-ranges", message, span, "give this one a single size", related)
    return crews.pop(sized), *crews


def with_crews(context: Context, unit: Unit, lines: Sequence[Crew]) -> Unit:
    """The unit with those lines that ask for anyone, or that its `time` counts."""
    crews = [crew for crew in lines if crew.most]
    for crew in crews:
        if unit.unattended and crew.part is Part.WHOLE and crew.span:
            message = f"{unit.name} is unattended, so it cannot have a crew for the whole step"
            hint = "for those who load it, add `for first 30 min`; to unload it, `for last 30 min`"
            related = ((unit.unattended, "it is unattended here"),)
            context.findings.error("unattended-crew", message, crew.span, hint, related)
    if crews and not lines[0].most and any(time.per_operator for time in unit.time.values()):
        crews.insert(0, lines[0])
    return replace(unit, crew=crews[0], other_crews=tuple(crews[1:])) if crews else unit


def read_crew(context: Context, rule: Node) -> Crew:
    """One `crew` or `setup crew`."""
    sizes = _sizes(rule)
    counts = [context.values.whole(size, limits.OPERATORS) for size in sizes]
    if counts[-1] < counts[0]:
        span = rule.words.span(sizes[0].shape.first, sizes[1].shape.last)
        hint = f"write {sizes[1].text}..{sizes[0].text}"
        raise FaultError("bad-range", "this range runs backwards", span, hint)
    pool = context.names.one(rule[len(sizes)], "pool")
    crew = Crew(pool, counts[0], counts[-1], span=rule.span)
    if part := _only(rule, "duty_part", "write a `crew` line for each part of the step"):
        crew = replace(crew, part=Part(part[0].text.lower()), seconds=_length(context, part[1]))
    if share := _only(rule, "attention", "remove one"):
        crew = replace(crew, share=_share(context, share[0]))
    return crew


def _sizes(rule: Node) -> list[Node]:
    return [part for part in rule.parts if part.kind not in ("duty_part", "attention")][:-1]


def _only(rule: Node, kind: str, hint: str) -> Node | None:
    for again in rule.every(kind)[1:]:
        message = f"`{again.text.split()[0].lower()}` is said twice here"
        raise FaultError("repeated", message, again.span, hint)
    return rule.find(kind)


def _length(context: Context, node: Node) -> int:
    if seconds := ceil(context.values.seconds(node)):
        return seconds
    hint = "if nobody is needed, remove the line"
    raise FaultError("zero", "a duty must last for some time", node.span, hint)


def _share(context: Context, node: Node) -> Fraction:
    share = context.values.share(node)
    if not 0 < share <= 1:
        message = "a share of someone's attention lies above 0% and up to 100%"
        hint = "for more hands, raise the crew's size" if share else "for nobody, remove the line"
        raise FaultError("bad-share", message, node.span, hint)
    if share.denominator > _FINEST_SHARE:
        hint = "round it to two decimals, or write a third as 100% / 3"
        raise FaultError("bad-share", "this share is too fine", node.span, hint)
    return share
