"""The table of commands."""

from collections.abc import Callable, Sequence
from functools import wraps
from time import monotonic
from typing import Annotated, ParamSpec

import typer

import hfsdsl
from hfsdsl.cli import streams
from hfsdsl.cli.commands.getting_started import init, solvers
from hfsdsl.cli.commands.lsp import lsp
from hfsdsl.cli.commands.plans import report, verify
from hfsdsl.cli.commands.plants import check, export
from hfsdsl.cli.commands.solve import solve
from hfsdsl.cli.commands.sweep import sweep
from hfsdsl.cli.exits import Exit, exit_code

Parameters = ParamSpec("Parameters")

TYPER_INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        streams.say(f"hfsdsl {hfsdsl.__version__}")
        raise typer.Exit


Version = Annotated[
    bool,
    typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
]


@app.callback()
def _program(version: Version = False) -> None:
    """Plan a batch plant from a short text file. To begin: hfsdsl init my-plant"""


def _with_exit_codes(command: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """Gets to failures before typer does, which would give some of them its own codes."""

    @wraps(command)
    def guarded(*args: Parameters.args, **kwargs: Parameters.kwargs) -> None:
        try:
            command(*args, **kwargs)
        except (typer.Exit, typer.BadParameter):
            raise
        except (Exception, KeyboardInterrupt) as error:
            raise typer.Exit(exit_code(error)) from None

    return guarded


COMMANDS: list[Callable[..., None]] = [
    solve,
    check,
    verify,
    report,
    export,
    sweep,
    solvers,
    init,
    lsp,
]
for _command in COMMANDS:
    app.command()(_with_exit_codes(_command))


def run(args: Sequence[str], started: float | None = None) -> int:
    """Returns the exit code. The time limit counts from `started`, on the monotonic clock."""
    try:
        app(list(args), prog_name="hfsdsl", obj=monotonic() if started is None else started)
    except SystemExit as stop:
        return Exit.NO_PLAN if stop.code == TYPER_INTERRUPTED else int(stop.code or 0)
    return Exit.OK
