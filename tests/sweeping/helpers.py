"""A plant to sweep, and its optima."""

from time import monotonic, sleep

from tests.support.program import HANG_SECONDS

FILES = {
    "shop.plant": 'include "line.plant"\ndemand from "orders.csv"\n',
    "line.plant": """
        products A
        let people = 2
        let mix = 60 min
        operators mixers people
        stage mixing { time mix; capacity 10 kg; crew 1 of mixers; equipment R1, R2, R3 }
    """,
    "orders.csv": "product,kg\nA,30\n",
}


def makespan(people, mix=60):
    """Three batches, as many at a time as there are people."""
    return -(-3 // people) * mix


def wait_until(condition):
    deadline = monotonic() + HANG_SECONDS
    while not condition():
        assert monotonic() < deadline
        sleep(0.02)
