"""Algorithm configuration: which styles of annealing are worth racing on a problem."""

from dataclasses import replace

from hfsdsl.search.annealing.annealer import Annealer, Style
from hfsdsl.search.annealing.dates import dates_of
from hfsdsl.search.kernels.records.shop import BY_ARRIVAL

FEW_BATCHES, SOME_BATCHES, MANY_BATCHES = 14, 36, 120
WINDOW = 24  # batches


def styles_for(annealer: Annealer, level: int) -> list[Style]:
    """For work on one level, the likeliest first. Level 0 is the faults."""
    shop, batches = annealer.encoded.shop, annealer.encoded.problem.batch_count
    styles = _for_ends(annealer)
    if any(dates_of(shop, level)[1]) and not shop.requirements:
        width = 2 * WINDOW if batches > MANY_BATCHES else 0
        dated = Style(minds_dates=True, thrift=0.5, setup_guide=1.5, width=width)
        may_warp = level <= 1 and not shop.has_materials
        styles = [replace(dated, heat=2.2), replace(dated, warps=may_warp, heat=1.5)]
    if annealer.delays and level >= annealer.delays.level:
        styles = [Style(puts_off=True), styles[0]]
    if annealer.gains_by_crews:
        styles.append(replace(styles[0], is_generous=True, crew_moves=1))
    if len(shop.steps) > len(shop.jobs):
        styles.append(Style(reading=BY_ARRIVAL, is_sticky=False, guide=1.0))
    return styles


def _for_ends(annealer: Annealer) -> list[Style]:
    shop, batches, styles = annealer.encoded.shop, annealer.encoded.problem.batch_count, []
    if shop.has_materials and batches > FEW_BATCHES:
        # A cooler style would freeze many batches into poor campaigns.
        return [Style(guide=1.0, thrift=1.0, load_guide=1.0, setup_guide=1.0, heat=3.0)]
    if batches > SOME_BATCHES and not shop.requirements:
        styles.append(Style(width=WINDOW, guide=1.0, thrift=0.5))
    if batches <= FEW_BATCHES:
        styles.append(Style(thrift=0.5))
    if batches <= MANY_BATCHES or shop.requirements:
        styles.append(Style())
    if FEW_BATCHES < batches <= MANY_BATCHES:
        styles.append(Style(guide=1.0, load_guide=0.5, thrift=0.5))
    return styles
