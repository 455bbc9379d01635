"""Choosing among the fast paths, by the structure of the shop alone."""

from random import Random

from hfsdsl.budget import Budget, Share
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.multi_start import MultiStart
from hfsdsl.search.flow_shop.buffered import search_by_stage, search_classic
from hfsdsl.search.flow_shop.line_shop import line_shop
from hfsdsl.search.flow_shop.line_sums import search_sums
from hfsdsl.search.flow_shop.no_wait import search_no_wait
from hfsdsl.search.flow_shop.permutation import search_line
from hfsdsl.search.flow_shop.recognition import textbook

TINY_SHOP = 8  # batches; the general search soon has the best plan of so few


def search_fast_paths(elite: Elite, budget: Budget, random: Random) -> bool:
    """Works on the first level, if a fast path suits. Says whether all it lacks is a polish."""
    encoded = elite.annealer().encoded
    if len(encoded.shop.jobs) <= TINY_SHOP:
        return False
    lines, shop = line_shop(encoded), textbook(encoded)
    buffered = shop if shop and shop.has_buffers else None
    if lines:
        method = search_no_wait if lines.lines[0].is_no_wait else search_line
        method = method if lines.minimises_makespan else search_sums
        share = Share.BATCH_ORDER if buffered else Share.PERMUTATION
        method(lines, elite, budget.share(share), random)
    elif buffered and buffered.is_classic:
        search_classic(buffered, elite, budget.share(Share.CLASSIC_SHOP), random)
    elif buffered:
        MultiStart(elite, budget.share(Share.BATCH_ORDER), random).run()
    if buffered:
        search_by_stage(buffered, elite, budget, random)
        return True
    # With no faults and nothing late, the work lies in the later levels.
    return bool(lines and elite.best and elite.best.values[0] == 0 and elite.best.values[1] != 0)
