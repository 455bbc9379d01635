"""From the kernels' source to a shared library, by way of C.

Start at `program`, which translates the kernels with `statements`, `expressions` and `kinds`.
`toolchain` compiles the result. An installed wheel holds the library and needs none of this.
"""
