"""The command that editors start: `lsp`."""

import os
import sys
from importlib.util import find_spec

import hfsdsl
from hfsdsl.plant.source import Diagnostic, PlantError


def lsp() -> None:
    """Serve an editor, in the Language Server Protocol on standard input and output."""
    if not find_spec("pygls"):
        message = "the language server needs pygls, which is not installed"
        hint = "install it with: pip install 'hfsdsl[lsp]'"
        raise PlantError([Diagnostic("not-installed", message, hint=hint)])
    from hfsdsl.editors.lsp.server import serve

    # A copy, since pygls closes the stream that it is given.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answers:
        serve(sys.stdin.buffer, answers, hfsdsl.__version__)
