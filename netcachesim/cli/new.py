"""`netcachesim new`."""

from __future__ import annotations

import shlex
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from netcachesim.errors import InputError
from netcachesim.results.export import writing


def new(script: Annotated[Path, typer.Argument(metavar="SCRIPT.py", help="The file to make.")]) -> None:
    """Write a starter script: a small experiment that runs as it is, for you to change."""
    if script.suffix != ".py":
        raise InputError(f'script "{script}" does not end in .py. Give a name such as sweep.py.')
    if script.stem == "netcachesim":
        raise InputError(
            f'script "{script}" would hide the package from its own import. Choose another name.'
        )
    starter = resources.files(__package__).joinpath("starter.py").read_bytes()
    with writing(script):
        script.parent.mkdir(parents=True, exist_ok=True)
        try:
            with script.open("xb") as file:
                file.write(starter)
        except FileExistsError:
            raise InputError(f'"{script}" exists, and is left as it is. Choose another name.') from None
    print(f"Wrote {script}. Run it with: netcachesim run {shlex.quote(str(script))}")
