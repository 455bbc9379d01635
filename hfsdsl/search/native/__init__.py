"""Running the kernels as machine code.

`library` loads and calls them, `memory` lays out their records, and `compiler` builds the library.
"""
