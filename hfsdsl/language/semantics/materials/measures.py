"""Gives each item its own measure, and converts amounts and rates to it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, Protocol

from hfsdsl.language import limits
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.values import Timing
from hfsdsl.language.quantities import Measured
from hfsdsl.language.semantics.materials.conversions import Conversions, hint_to_convert
from hfsdsl.plant.ir import Formula, Measure, Measures
from hfsdsl.plant.source import Span
from hfsdsl.plant.wording import listed

_BY = {Measure.MASS: "by mass", Measure.VOLUME: "by volume", Measure.COUNT: "in pieces"}
_JUST_A_MASS = Measures()
_NONE = Fraction(0)


class Written(Protocol):
    """Anything with a place in a file."""

    @property
    def span(self) -> Span: ...


class Use(NamedTuple):
    """An item meets a measure: in a capacity, a rate, an order, a recipe or the stock."""

    item: str
    measure: Measure
    where: Written
    held: Measured | None = None  # by a unit, or in stock


class _Place(NamedTuple):
    """A statement that uses a measure."""

    measure: Measure
    span: Span


class Measuring:
    """The measures of all items.

    `shares` gives, for each item that recipes take as a percentage, the products that do so and
    their lines. Each product in it comes before the items that it draws.
    """

    def __init__(
        self,
        context: Context,
        uses: Iterable[Use],
        shares: Mapping[str, Sequence[tuple[str, Written]]],
    ) -> None:
        self._context, self._conversions = context, Conversions(context)
        self._met: dict[str, dict[Measure, Written]] = defaultdict(dict)
        self._unconverted: dict[tuple[_Place, _Place], dict[str, None]] = defaultdict(dict)
        self._settled: dict[str, Measures] = {}
        self._alike: dict[object, Measures] = {}
        self._held_in: dict[str, list[str]] = defaultdict(list)  # volume units; else empty texts
        for item, measure, where, held in uses:
            self._met[item].setdefault(measure, where)
            self._held_in[item] += [held.volume_unit] if held else []
        for item in context.names.items:
            if item not in shares:
                self._settle(item, ())
        for item, drawn_by in shares.items():
            self._settle(item, drawn_by)
        self._report()

    @property
    def measures(self) -> dict[str, Measures]:
        """For the items that have more than a mass."""
        found = ((item, own) for item, own in self._settled.items() if own != _JUST_A_MASS)
        return {item: replace(own, volume_unit=self._volume_unit(item)) for item, own in found}

    @property
    def of_all_products(self) -> Measure:
        """The one measure that the products have, else mass."""
        used = [product for product in self._context.names.products if self._met.get(product)]
        found = {self._settled[product].own for product in used}
        return found.pop() if len(found) == 1 else Measure.MASS

    def amount(self, item: str, written: Measured, where: Written) -> Fraction | None:
        """In the item's own measure. None if it has no such measure."""
        if written.measure is self._settled[item].own:
            return written.size
        if (factor := self._factor(item, written.measure)) is None:
            return None
        if written.size > limits.AMOUNT.most * factor:
            raise limits.AMOUNT.passed(where.span)
        return written.size / factor

    def formula(self, product: str, timing: Timing, load: Fraction | None = None) -> Formula:
        measures = self._settled[product]
        rates = [measures.convert(seconds, per) or _NONE for per, seconds in timing.per_amount]
        per_amount = sum(rates[1:], rates[0]) if rates else _NONE
        return Formula(timing.fixed, per_amount, timing.per_operator, load)

    def per_amount(self, product: str, item: str, share: Fraction) -> Fraction:
        """How much of an item a percentage is, for each one of the product's own measure."""
        for measure in Measure:
            of_product, of_item = self._factor(product, measure), self._factor(item, measure)
            if of_product and of_item:
                return share * of_product / of_item
        return share

    def of(self, item: str) -> Measures:
        """One and the same object for all items that are measured alike."""
        return self._settled[item]

    def _volume_unit(self, item: str) -> str:
        """That of its stock, else of a capacity. What is also held by mass stays a mass."""
        units = self._held_in[item]
        is_liquid = all(units) or self._settled[item].own is Measure.VOLUME
        return next(filter(None, reversed(units)), "") if is_liquid else ""

    def _factor(self, item: str, measure: Measure) -> Fraction | None:
        return self._settled[item].convert(Fraction(1), measure)

    def _known(self, item: str) -> list[Measure]:
        return [measure for measure in Measure if self._factor(item, measure)]

    def _settle(self, item: str, drawn_by: Sequence[tuple[str, Written]]) -> None:
        met = self._met[item]
        if drawn_by and not met:
            known = [self._known(product) for product, _ in drawn_by]
            common = (measure for measure in known[0] if all(measure in each for each in known))
            met[next(common, known[0][0])] = drawn_by[0][1]
        first = next(iter(met), Measure.MASS)
        for measures in self._conversions.choices(item, first):
            alike = (measures.own, *measures.others.items())
            self._settled[item] = self._alike.setdefault(alike, measures)
            if not (lacking := list(self._lacking(item, drawn_by))):
                return
        use = lacking[0]
        measure, where = next(iter(self._met[use.item].items()))
        places = _Place(measure, where.span), _Place(use.measure, use.where.span)
        self._unconverted[places][use.item] = None

    def _lacking(self, item: str, drawn_by: Sequence[tuple[str, Written]]) -> Iterator[Use]:
        """Each measure that cannot be converted, with the item that should have a conversion."""
        known = self._known(item)
        for measure, where in self._met[item].items():
            if measure not in known:
                yield Use(item, measure, where)
        for product, where in drawn_by:
            own = self._settled[product].own
            if self._met[product] and set(known).isdisjoint(self._known(product)):
                # It is the cup that has a size, and not the milk.
                culprit, measure = (product, known[0]) if own is Measure.COUNT else (item, own)
                yield Use(culprit, measure, where)

    def _report(self) -> None:
        if not self._conversions.is_whole:
            return
        for (first, other), found in self._unconverted.items():
            items = list(found)
            verb = "is" if len(items) == 1 else "are"
            message = (
                f"{listed(items)} {verb} measured {_BY[other.measure]} here, "
                f"but also {_BY[first.measure]}"
            )
            names = [self._context.names.items[item].text for item in items]
            hint = hint_to_convert(self._known(items[0]), other.measure, names)
            related = ((first.span, f"{_BY[first.measure]} here"),)
            self._context.findings.error("two-measures", message, other.span, hint, related)
