"""Running the kernels as machine code: numba compiles them once, and llvmlite alone loads them."""
