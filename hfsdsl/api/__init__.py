"""The Python interface.

Start with `functions`: `load`, `solve` and `verify`. `arguments` checks what callers pass in,
`result` is what they get back, and `saved_plans` opens a plan to verify or replan it.
"""

from hfsdsl.api.functions import load, loads, shortened, solve, verify

__all__ = ["load", "loads", "shortened", "solve", "verify"]
