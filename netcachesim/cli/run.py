"""`netcachesim run`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from netcachesim import studies
from netcachesim.cli.output import Jobs, Seeds, finish, print_headlines, print_table
from netcachesim.errors import InputError
from netcachesim.experiments import load_results
from netcachesim.experiments.folders import run_in_own_folder
from netcachesim.experiments.scripts import load_script


def run(
    what: Annotated[str, typer.Argument(metavar="STUDY|SCRIPT.py", help="A study's name, or your script.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="By default, a folder in results/.")] = None,
    seeds: Seeds = None,
    jobs: Jobs = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Give a parameter a value, or several with commas."),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Run the whole of a study's paper.")] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster of this scheduler.")
    ] = None,
) -> None:
    """Run a study, or a script that offers a variable `experiment` or `scenario`.

    Run it again to do only the runs that are missing.
    """
    study = None if what.endswith(".py") else studies.by_name(what)
    if full and study is None:
        raise InputError(f'--full is for studies, and "{what}" is a script. Leave it out.')
    experiment = study.experiment(full) if study else load_script(Path(what))
    experiment = experiment.changed(_settings(settings or []), seeds)
    experiment._study = what if study else None
    if out is None:
        folder = run_in_own_folder(
            experiment, Path("results", Path(what).stem + "-full" * full), jobs, scheduler
        )
    else:
        experiment.run(folder := out, jobs, scheduler)
    results = load_results(folder)
    if study is None or (claims := study.conclude(results, folder)).empty:
        print_headlines(results)
    else:
        print_table(study.table(results))
        print_table(claims, "Claims", prose=True)
    finish(results, folder, has_report=study is not None)


def _settings(texts: list[str]) -> dict[str, list[Any]]:
    settings: dict[str, list[Any]] = {}
    for text in texts:
        key, _, values = text.partition("=")
        if not key.strip() or not values.strip():
            raise InputError(f'--set "{text}" is not KEY=VALUE. Write it like --set cache=2GB.')
        settings.setdefault(key.strip(), []).extend(_value(part.strip()) for part in values.split(","))
    return settings


def _value(text: str) -> Any:
    """A number, true, false or none where the text is one; else the text."""
    try:
        value = json.loads("null" if text.lower() == "none" else text.lower())
    except ValueError:
        return text
    return value if value is None or isinstance(value, int | float) else text
