"""`netcachesim list`."""

from __future__ import annotations

import pandas as pd

from netcachesim.cli.output import print_table
from netcachesim.policies.registry import NAMED
from netcachesim.studies import STUDIES


def list_names() -> None:
    """Show the studies that `run` takes, and the policies that `replay` takes."""
    print_table(pd.DataFrame(list(STUDIES.items()), columns=["study", "what it runs"]), prose=True)
    policies = [(name, description) for name, (_, description) in NAMED.items()]
    print_table(pd.DataFrame(policies, columns=["policy", "what it does"]), prose=True)
