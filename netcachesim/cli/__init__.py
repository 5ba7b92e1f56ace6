"""The command line: arguments in, tables and progress out."""

from __future__ import annotations

import sys
import warnings
from functools import cache

import typer

from netcachesim.cli.inspect import inspect
from netcachesim.cli.listing import list_names
from netcachesim.cli.new import new
from netcachesim.cli.replay import replay
from netcachesim.cli.report import report
from netcachesim.cli.run import run
from netcachesim.errors import InputError

app = typer.Typer(
    help="What does this caching scheme do on a network where things take time?",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(run)
app.command()(replay)
app.command()(inspect)
app.command()(report)
app.command("list")(list_names)
app.command()(new)


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0; with 1 if a run failed; or with 2 and one line for bad input."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        with warnings.catch_warnings():
            tell_once = cache(_tell)
            warnings.showwarning = lambda message, *_: tell_once(f"warning: {message}")
            status = app(arguments or ["--help"], prog_name="netcachesim", standalone_mode=False)
    except InputError as error:
        _tell(f"error: {error}")
        status = 2
    except Exception as error:
        # Typer's usage errors come from click, or in later versions from its own copy of click.
        if not hasattr(error, "format_message"):
            raise
        _tell(f"error: {error.format_message()} See --help.")
        status = 2
    sys.exit(status or 0)


def _tell(message: str) -> None:
    print("netcachesim:", *message.splitlines(), file=sys.stderr)
