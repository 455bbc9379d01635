"""The command line: arguments in, exit codes out.

Start with `app`, the table of the commands in `commands`. The other files serve them all.
"""

import gc
import os
import signal
import sys
import threading
import time
from typing import NoReturn


def main() -> NoReturn:
    """Runs the program and ends the process."""
    # Until here the interpreter only computed, so its processor time dates the process.
    started = time.monotonic() - time.process_time()
    gc.set_threshold(50_000)  # nearly all that is made lives on, so looking for cycles seldom pays
    # Ctrl-C waits until the modules that can answer it have been imported.
    interrupts = []
    handler = signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
    from hfsdsl.cli import streams
    from hfsdsl.cli.exits import Exit, exit_code

    try:
        streams.take_over()
        from hfsdsl.cli.app import run

        signal.signal(signal.SIGINT, handler)
        if interrupts:
            signal.raise_signal(signal.SIGINT)
        code = run(sys.argv[1:], started)
    except (Exception, KeyboardInterrupt) as error:
        code = exit_code(error)
    if not streams.finish():
        code = code or Exit.BAD_INPUT
    if threading.active_count() > 1:
        # A solver that ignores its limits would hold up the interpreter's shutdown, or crash it.
        os._exit(code)
    gc.freeze()  # or the shutdown would go through every object
    sys.exit(code)
