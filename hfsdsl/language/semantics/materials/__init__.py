"""Measures, recipes and stock. An *item* is a product or a material.

Amounts are first read as they are written. Start with `measures`, which then gives each item a
measure of its own, to which `recipes`, `stock` and the rest of the plant convert them.
"""
