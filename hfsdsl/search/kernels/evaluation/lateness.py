"""A smooth guide to due dates and deadlines, which is added up as the sequence is placed.

Tardiness tells nothing of batches that are only just on time, nor of any but an order's last. The
guide charges every batch, from a little before its date.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.shop import Step
from hfsdsl.search.kernels.search_state import Search
from hfsdsl.search.kernels.timetabling.sequencing import play

# The share of the later batches' lateness that a move may yet save, and how fast that hope fades.
HOPE, FADING = 0.1, 0.5
CORNER = 0.1  # in `Search.step_seconds`: the guide sets in so long before a date


@kernel
def soft_lateness(search: Search, step: Step) -> float:
    """Of a batch's last step."""
    corner = CORNER * search.step_seconds
    late = step.end - search.dates[step.job.index] + corner
    if late <= 0:
        return 0.0
    late = late - corner if late > 2 * corner else late * late / (4 * corner)
    return search.urgencies[step.job.index] * late


@kernel
def warp(step: Step, end: int) -> None:
    """Time warp (Nagata and others, 2010): a late batch frees its units as if it ended on time.

    One delay then costs once, not for every batch behind it. The timetable is true only if no
    batch is late.
    """
    step.release = min(step.release, end)
    while end < step.end and step.earlier is not step.job.origin:
        earlier = step.earlier
        earlier.release = min(earlier.release, end - step.end + max(earlier.release, step.start))
        end, step = end - step.end + step.start, earlier


@kernel
def play_guided(search: Search) -> None:
    shop = search.shop
    bottom, total = shop.depth, search.lateness[shop.position]
    play(shop, shop.position + 1)
    for depth in range(bottom, shop.depth):
        step = shop.placed[depth]
        if step.is_last:
            total += soft_lateness(search, step)
            if search.warps:
                warp(step, search.dates[step.job.index])
    search.lateness[shop.position] = total


@kernel
def plays_in_time(search: Search, position: int, changed: int, rise: float) -> bool:
    """Places the sequence up to an entry, unless its lateness shows that it costs `rise` more.

    From entry `changed` on, it has the choices that `kept_lateness` stands for.
    """
    shop, kept, hope = search.shop, search.kept_lateness, HOPE
    if search.date_guide == 0:
        play(shop, position)
    while shop.position < position:
        play_guided(search)
        hope *= FADING if shop.position > changed else 1.0
        before = kept[min(max(shop.position, changed), shop.length)]
        added = search.lateness[shop.position] - before - hope * (kept[shop.length] - before)
        if search.date_guide * added > rise:
            return False
    return True
