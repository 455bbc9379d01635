"""Runs the kernels as machine code.

Start with `library`, which loads and calls them. `memory` lays out their records, and `compiler`
builds the library.
"""
