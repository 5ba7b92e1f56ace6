"""Each paper's experiments and claims, runnable by name."""

from __future__ import annotations

import importlib

from netcachesim.errors import one_of
from netcachesim.studies.study import Study

STUDIES = {
    "retina": "RETINA against its paper's rivals, with ideal links and with a finite backhaul",
}


def by_name(name: str) -> Study:
    """The study of this name: the `STUDY` of the module that is called so."""
    module = importlib.import_module(f"{__name__}.{one_of('study', name, STUDIES).replace('-', '_')}")
    study: Study = module.STUDY
    return study
