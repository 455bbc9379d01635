"""Plans and plants as text for a terminal, a pipe or a log.

Start with `schedule` for a plan, or `summary` for a plant. Both print to a `screen`.
"""

from hfsdsl.reports.terminal.schedule import print_schedule
from hfsdsl.reports.terminal.summary import print_summary

__all__ = ["print_schedule", "print_summary"]
