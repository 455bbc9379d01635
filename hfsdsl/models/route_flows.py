"""Routes as a flow of batches through a product's networks: exact, and linear in the pipes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.preprocessing.timed_networks import Node, TimedNetwork
from hfsdsl.plant.ir import Hold

# Up to this many ways onward, a unit that holds its batch gets arcs of its own.
FEW_ROUTES = 6


@dataclass(frozen=True)
class Passage:
    """The batches of one size that make a step on one unit."""

    timed_network: TimedNetwork
    node: Node
    count: Linear
    starting: Linear  # those for which it is the first step
    stay: Linear  # their least seconds from start to release, added up
    onward: Mapping[str | None, Linear]  # the batches by their next unit; empty if that is not told


@dataclass(frozen=True)
class Flow:
    """The variables that say how many batches pass each unit, and where they finish."""

    passages: Sequence[Passage]
    finishing: Mapping[str, Linear]  # by stage: the batches that make their last step there

    def of_size(self, timed_network: TimedNetwork) -> Linear:
        return total(
            passage.starting for passage in self.passages if passage.timed_network is timed_network
        )


def route_flow(
    model: Model, name: str, timed_networks: Sequence[TimedNetwork], batches: Linear, most: int
) -> Flow:
    """Equations 4 to 6 and 16 to 18, for any number of stages."""

    def share(whole: Linear, parts: Sequence[str]) -> list[Linear]:
        if len(parts) == 1:
            return [whole]
        shares = [model.integer(f"{name} {part}", 0, most) for part in parts]
        model.add(total(shares).equals(whole), Origin("one route", name))
        return shares

    firsts = [
        (timed_network, unit)
        for timed_network in timed_networks
        for unit in timed_network.network.firsts
    ]
    labels = [f"{_size_label(timed_network)}starts on {unit}" for timed_network, unit in firsts]
    starting = dict(zip(firsts, share(batches, labels), strict=True))
    passages = []
    finishing: dict[str, list[Linear]] = defaultdict(list)
    for timed_network in timed_networks:
        arriving = defaultdict(
            list, {u: [starting[timed_network, u]] for u in timed_network.network.firsts}
        )
        for group in _groups(timed_network):
            counts = [total(arriving[node.unit.name]) for node in group]
            first, source = group[0], group[0].unit.name if len(group) == 1 else group[0].stage.name
            labels = [
                f"{_size_label(timed_network)}from {source} to {to or 'end'}" for to in first.onward
            ]
            through = batches if _takes_all(timed_networks, group) else total(counts)
            arcs = dict(zip(first.onward, share(through, labels), strict=True))
            for unit, arc in arcs.items():
                (arriving[unit] if unit else finishing[first.stage.name]).append(arc)
            for node, count in zip(group, counts, strict=True):
                stay = node.stay * count
                if len(group) == 1:
                    stay = total((node.shortest + node.held[to]) * arcs[to] for to in arcs)
                begins = starting.get((timed_network, node.unit.name), Linear())
                onward = dict.fromkeys(arcs, count) if len(arcs) == 1 else {}
                onward = arcs if len(group) == 1 else onward
                passages.append(Passage(timed_network, node, count, begins, stay, onward))
    return Flow(passages, {stage: total(arcs) for stage, arcs in finishing.items()})


def _groups(timed_network: TimedNetwork) -> list[list[Node]]:
    """Units of a stage that lead to the same places share their arcs."""
    groups = defaultdict(list)
    for name, node in timed_network.nodes.items():
        alone = node.stage.hold is Hold.UNTIL_NEXT_ENDS and 1 < len(node.onward) <= FEW_ROUTES
        groups[node.stage.name, node.onward, alone and name].append(node)
    return list(groups.values())


def _takes_all(timed_networks: Sequence[TimedNetwork], group: Sequence[Node]) -> bool:
    stage = group[0].stage
    in_stage = sum(unit in timed_networks[0].nodes for unit in stage.units)
    return len(timed_networks) == 1 and not stage.optional and len(group) == in_stage


def _size_label(timed_network: TimedNetwork) -> str:
    size = timed_network.network.size
    return f"{float(size.high):g} kg " if size else ""
