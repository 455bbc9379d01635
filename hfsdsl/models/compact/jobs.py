"""Adds a job to Model II for each batch that may be made, and a visit for each of its stages."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.algebra.model import Origin
from hfsdsl.models.compact.context import ModelContext
from hfsdsl.models.compact.variables import Job, Visit
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.route_flows import Flow, Passage, route_flow
from hfsdsl.plant.ir import Stage


def add_jobs(context: ModelContext) -> None:
    """Creates the variables that all rules share."""
    for group in context.groups:
        for number in range(1, group.most + 1):
            context.pulse()
            name = f"{group.name}/{number}" if group.lot else group.name
            present = ONE if number <= group.fewest else context.model.binary(f"{name} made")
            context.jobs.append(_job(context, group, name, present))


def _job(context: ModelContext, group: BatchGroup, name: str, present: Linear) -> Job:
    flow = route_flow(context.model, name, group.timed_networks, present, 1)
    by_stage: dict[str, dict[str, list[Passage]]] = defaultdict(lambda: defaultdict(list))
    for passage in flow.passages:
        by_stage[passage.node.stage.name][passage.node.unit.name].append(passage)
    visits = [
        _visit(context, group, f"{name} {stage.name}", present, flow, stage, by_stage[stage.name])
        for stage in context.plant.stages
        if stage.name in by_stage
    ]
    sizes = [(r.network.size, flow.of_size(r)) for r in group.timed_networks if r.network.size]
    ranges = [(size, chosen) for size, chosen in sizes if not size.is_fixed]
    fill = context.model.integer(f"{name} kg", 0, max((int(s.high) for s, _ in ranges), default=0))
    origin = Origin("fill", name)
    context.model.add(fill >= total(int(size.low) * chosen for size, chosen in ranges), origin)
    context.model.add(fill <= total(int(size.high) * chosen for size, chosen in ranges), origin)
    fixed = (context.grid.grains(size.low) * chosen for size, chosen in sizes if size.is_fixed)
    mass = total(fixed) + fill * int(1 / context.grid.grain)
    if not ranges and len(sizes) == len(group.timed_networks) == 1:
        mass = context.grid.grains(sizes[0][0].low) * present
    return Job(name, group, present, flow, mass, fill, visits)


def _visit(
    context: ModelContext,
    group: BatchGroup,
    name: str,
    made: Linear,
    flow: Flow,
    stage: Stage,
    passages: Mapping[str, Sequence[Passage]],
) -> Visit:
    model, grid, kept = context.model, context.grid, group.kept_step(stage.name)
    on = {
        unit: total(passage.count for passage in alternatives)
        for unit, alternatives in passages.items()
    }
    if group.must_visit(stage) and len(on) == 1:
        on = dict.fromkeys(on, made)
    on = {unit: model.define(f"{name} on {unit}", count, 0, 1) for unit, count in on.items()}
    present = made
    if not group.must_visit(stage):
        present = model.define(f"{name} visited", total(on.values()), 0, 1)
    nodes = [passage.node for alternatives in passages.values() for passage in alternatives]
    least = grid.down(min(node.shortest for node in nodes)) * (not present.terms)
    most = grid.up(max(node.longest for node in nodes))
    exact = context.whole_times or grid.tick == 1
    length = model.integer(f"{name} length", least, most, integral=exact)
    if kept:
        start = Linear(constant=grid.down(kept.start))
    else:
        heads = min(node.head for node in nodes) if group.must_visit(stage) else 0
        start = context.time(f"{name} start", grid.up(heads))
    if not kept and not all(node.hours.runs.is_whole for node in nodes):
        end = context.time(f"{name} end", model.bounds(start)[0] + least)  # see `lengths.hours`
    else:
        end = context.time(f"{name} end") if length.terms else start + length
        model.add(end.equals(start + length), Origin("length", name))
    extra = {} if kept else {unit: _extra_crew(context, name, unit, on[unit]) for unit in on}
    crew = {u: context.plant.units[u].crew_sizes[0] * on[u] + extra[u] for u in extra}
    choices = (passages, on, crew, extra, present, flow.finishing.get(stage.name, ZERO))
    return Visit(name, group.product, stage, kept, *choices, start, length, end, release=end)


def _extra_crew(context: ModelContext, name: str, unit: str, on: Linear) -> Linear:
    sizes = context.plant.units[unit].crew_sizes
    extra = context.model.integer(f"{name} extra crew on {unit}", 0, len(sizes) - 1)
    context.model.add(extra <= (len(sizes) - 1) * on, Origin("crew size", name))
    return extra
