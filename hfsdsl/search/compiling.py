"""`python -m hfsdsl.search.compiling` compiles the search into the user's cache, if need be."""

import os
import sys
from pathlib import Path

from hfsdsl.search.native import library


def compile_into(file: Path) -> None:
    claim = library.claim_of(file)
    try:
        if library.saved(file) is None:
            claim.touch()
            # The whole is optimised once at the end, so numba need not do so for every part.
            os.environ.update(NUMBA_OPT="0", NUMBA_DISABLE_JIT="0", NUMBA_BOUNDSCHECK="0")
            from hfsdsl.search.native.compiler import object_code

            library.save(object_code(), file)
    finally:
        claim.unlink(missing_ok=True)


if __name__ == "__main__":
    compile_into(Path(sys.argv[1]) if sys.argv[1:] else library.cache_file())
