"""Stages, units, setups and connections.

Start with `stages`, which lays each unit's `unit_rules` over those of its stage.
"""
