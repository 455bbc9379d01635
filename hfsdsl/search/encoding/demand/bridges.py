"""Batches brought forward to lead round a forbidden setup, as grey between black and white."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence

from hfsdsl.search.kernels.records.shop import Job, Shop
from hfsdsl.search.kernels.timetabling.changeovers import setup_length

LastProducts = Mapping[int, int]  # by stage


def with_bridges(shop: Shop, jobs: Sequence[Job]) -> list[Job]:
    """A job that may not follow the last at some stage gets the next that fits between the two."""
    waiting: defaultdict[int, deque[Job]] = defaultdict(deque)
    for job in jobs:
        if job.is_used and job.origin is shop.blank and not job.may_be_called:
            waiting[job.product].append(job)
    place = {job: number for number, job in enumerate(jobs)}
    listed: dict[Job, None] = {}
    last: LastProducts = {}
    for job in jobs:
        if job in listed:
            continue
        is_free = next(iter(waiting[job.product]), None) is job
        nexts = [own[0] for own in waiting.values() if own] * (is_free and _is_barred(job, last))
        bridges = [
            each
            for each in nexts
            if not _is_barred(each, last) and not _is_barred(job, _after(each, last))
        ]
        for each in (*sorted(bridges, key=place.__getitem__)[:1], job):
            listed[each], last = None, _after(each, last)
            if is_free:
                waiting[each.product].popleft()
    return list(listed)


def _after(job: Job, last: LastProducts) -> LastProducts:
    nodes = job.graph.nodes if job.is_used else ()
    return {**last, **{node.unit.stage: job.product for node in nodes}}


def _is_barred(job: Job, last: LastProducts) -> bool:
    """At a stage that has had no job yet, each unit holds what it held before the plan."""
    units = [node.unit for node in job.graph.nodes]
    open_stages = {
        unit.stage
        for unit in units
        if not setup_length(unit.forbidden_setups, last.get(unit.stage, unit.product), job.product)
    }
    return any(unit.stage not in open_stages for unit in units)
