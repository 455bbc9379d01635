"""Ablation: hfsdsl with one of its phases, styles or special cases left out.

`parts.toml` lists them, and `python -m benchmarks.ablation` runs a command without some.
"""
