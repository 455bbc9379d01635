"""`python -m hfsdsl.search.compiling` compiles the search into the user's cache, if need be."""

import gc
import os
import sys
from pathlib import Path
from threading import Event, Thread

from hfsdsl.search.native import cache


def compile_into(file: Path) -> None:
    claim, is_done = cache.claim_of(file), Event()

    def renew_claim() -> None:
        while not is_done.is_set():
            claim.touch()
            is_done.wait(cache.CLAIM_SECONDS / 5)

    renewer = Thread(target=renew_claim)
    renewer.start()
    try:
        if cache.saved(file) is None:
            # The whole is optimised once at the end, so numba need not do so for every part.
            os.environ.update(NUMBA_OPT="0", NUMBA_DISABLE_JIT="0", NUMBA_BOUNDSCHECK="0")
            gc.disable()
            from hfsdsl.search.native.compiler import object_code

            cache.save(object_code(), file)
    finally:
        is_done.set()
        renewer.join()
        claim.unlink(missing_ok=True)


if __name__ == "__main__":
    compile_into(Path(sys.argv[1]) if sys.argv[1:] else cache.cache_file())
