"""Simulated annealing for the asymmetric travelling salesman problem.

A move exchanges two neighbouring stretches of the tour. That is the one 3-opt move which reverses
nothing, and includes Or-opt. Two of its three new arcs come from lists of near successors.
"""

from dataclasses import dataclass

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.flow_shop.flow_line import copy_numbers
from hfsdsl.search.kernels.random_numbers import RandomStream, allowance, below


@dataclass(slots=True, eq=False)
class Tour:
    """A round trip through all cities, and the shortest one so far."""

    rng: RandomStream
    distances: list[list[int]]
    nearest: list[list[int]]  # successors of each city, the most promising first
    cities: list[int]
    places: list[int]  # by city
    scratch: list[int]
    best: list[int]
    length: int
    best_length: int
    temperature: float = 0.0


@kernel
def wrapped(place: int, size: int) -> int:
    """For a place that is less than one round off."""
    return place + size if place < 0 else place - size if place >= size else place


@kernel
def exchange(tour: Tour, first: int, middle: int, end: int) -> None:
    """Of `end` cities from place `first` on, those from number `middle` on go to the front."""
    size = len(tour.cities)
    for offset in range(end):
        tour.scratch[wrapped(offset - middle, end)] = tour.cities[wrapped(first + offset, size)]
    for offset in range(end):
        place = wrapped(first + offset, size)
        tour.cities[place], tour.places[tour.scratch[offset]] = tour.scratch[offset], place


@entry
def anneal_tour(tour: Tour, effort: int) -> int:
    """Effort is counted in moves. Arcs a-a2, b-b2 and c-c2 become a-b2, b-c2 and c-a2."""
    cities, distances, size = tour.cities, tour.distances, len(tour.cities)
    for _ in range(effort):
        first = below(tour.rng, size)
        a, a2 = cities[wrapped(first - 1, size)], cities[first]
        b2 = tour.nearest[a][below(tour.rng, 1 + below(tour.rng, len(tour.nearest[a])))]
        middle = wrapped(tour.places[b2] - first, size)
        b = cities[wrapped(tour.places[b2] - 1, size)]
        if middle == 0:
            continue
        opened = distances[a][b2] - distances[a][a2] - distances[b][b2]
        limit = allowance(tour.rng, tour.temperature)
        for c2 in tour.nearest[b]:
            end = wrapped(tour.places[c2] - first, size)
            c = cities[wrapped(tour.places[c2] - 1, size)]
            change = opened + distances[b][c2] - distances[c][c2] + distances[c][a2]
            if change <= limit and end > middle:
                exchange(tour, first, middle, end)
                tour.length += change
                break
        if tour.length < tour.best_length:
            tour.best_length = tour.length
            copy_numbers(cities, tour.best)
    return tour.best_length
