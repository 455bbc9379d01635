"""Where the search and a back end trade plans."""

from typing import Protocol

from hfsdsl.plant.schedule import Plan


class Exchange(Protocol):
    """Any thread may call either method."""

    def best(self) -> Plan | None:
        """The best plan so far: the same object until a better one is taken."""

    def offer(self, plan: Plan) -> bool:
        """Whether the plan was valid and better, and so was taken."""
