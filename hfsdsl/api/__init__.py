"""The Python interface.

Start with `functions`: `load`, `solve` and `verify`. `arguments` checks what callers pass in,
`result` is what they get back, and `saved_plans` opens a plan to verify or replan it.
`checking` and `export` are what the commands `check` and `export` do beyond reading a plant.
"""

from hfsdsl.api.functions import load, loads, shortened, solve, verify

__all__ = ["load", "loads", "shortened", "solve", "verify"]
