"""Each paper's experiments and claims, runnable by name."""

from __future__ import annotations

import importlib

from netcachesim.errors import one_of
from netcachesim.studies.study import Study

STUDIES = {
    "retina": "RETINA against its paper's rivals, with ideal links and with a finite backhaul",
    "coded": "Coded caching with bandits: joint against local placement, as cells overlap more",
    "dynamic-library": "A library that changes, and new contents uploaded by the users who hold them",
    "rolling-horizon": "Collaborative caches that pay for each update, and look a few stages ahead",
    "league": "Every general policy, ranked on synthetic workloads and on your own traces",
}


def by_name(name: str) -> Study:
    """The study of this name: the `STUDY` of the module that is called so."""
    module = importlib.import_module(f"{__name__}.{one_of('study', name, STUDIES).replace('-', '_')}")
    study: Study = module.STUDY
    return study
