"""What can go wrong in building or running the compiled kernels."""


class BuildError(Exception):
    """The library could not be built."""


class Unsupported(BuildError):
    """A kernel is not within the subset of Python that compiles."""


class KernelError(Exception):
    """In checked mode, a kernel did something that is undefined in machine code."""
