"""Gathers what the report shows, and fills in its template."""

from __future__ import annotations

import base64
import shlex
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from netcachesim.experiments.headlines import Cell, explanation, headlines
from netcachesim.experiments.report.findings import findings
from netcachesim.experiments.report.gallery import gallery
from netcachesim.experiments.results import Results
from netcachesim.experiments.runs import Outcome
from netcachesim.experiments.samples import varied
from netcachesim.results.export import writing, written

REPORT = "report.html"


class Conclusions(NamedTuple):
    """What a study makes of its results: the table of claims, its own table, and PNG files by their stems."""

    claims: pd.DataFrame
    table: pd.DataFrame
    pictures: Mapping[str, bytes]


class _Table(NamedTuple):
    headings: list[str]
    is_text: list[bool]
    rows: list[list[Cell]]


def write_report(results: Results, folder: Path, conclusions: Conclusions | None = None) -> Path:
    """Write the page into the folder. A study's conclusions replace the general findings and plots."""
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"base64": lambda data: base64.b64encode(data).decode(), "shell": shlex.join}
    title = results.study or folder.resolve().name
    page = templates.get_template("page.html").render(
        title=title, **_overview(results), **_findings(results, conclusions)
    )
    with writing(path := folder / REPORT):
        path.write_text(page, encoding="utf-8", errors="replace")
    return path


def _overview(results: Results) -> dict[str, Any]:
    runs, samples = results._outcomes, results._samples
    names = varied(samples)
    return {
        "runs": runs,
        "points": len(samples),
        "seeds": len({run.seed for run in runs}),
        "failures": _by_cause(runs),
        "overloaded": [run for run in runs if run.warnings],
        "unfinished": [run for run in runs if run.figures.get("unfinished")],
        "fixed": {name: value for name, value in samples[0].labels.items() if name not in names},
        "explanation": explanation(samples),
        "means": _table(headlines(samples, names)),
        "summary": _table(results.summary),
        "commands": _distinct(results.commands),
    }


def _findings(results: Results, conclusions: Conclusions | None) -> dict[str, Any]:
    if conclusions is None:
        pictures, reasons = gallery(results._samples)
        return {
            "study": None,
            "findings": findings(results._samples),
            "pictures": pictures,
            "undrawn": reasons,
        }
    study = {
        "claims": list(conclusions.claims.itertuples(index=False)),
        "verdicts": Counter(conclusions.claims.verdict).most_common(),
        "table": _table(conclusions.table),
    }
    pictures = {f"{stem}.png": picture for stem, picture in conclusions.pictures.items()}
    return {"study": study, "findings": [], "pictures": pictures, "undrawn": []}


def _by_cause(runs: Sequence[Outcome]) -> dict[str, list[Outcome]]:
    failures = defaultdict(list)
    for run in runs:
        if run.error:
            failures[run.error].append(run)
    return failures


def _distinct(commands: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """A command that was only repeated, to resume, is shown once."""
    found: dict[str, dict[str, Any]] = {}
    for command in commands:
        found.setdefault(repr({**command, "started": None}), command)
    return list(found.values())


def _table(frame: pd.DataFrame) -> _Table:
    rows = [[_cell(value) for value in row] for row in frame.itertuples(index=False)]
    is_text = [any(row[n].text[:1] not in "0123456789+-" for row in rows) for n in range(len(frame.columns))]
    return _Table([str(name) for name in frame.columns], is_text, rows)


def _cell(value: Any) -> Cell:
    if isinstance(value, Cell):
        return value
    return Cell(written(value, 6), None)
