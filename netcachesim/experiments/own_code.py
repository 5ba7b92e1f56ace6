"""Telling the user's own code from that of installed libraries."""

from __future__ import annotations

import sys
from pathlib import Path


def is_own(module_name: str | None) -> bool:
    """Whether the module is a script, a notebook, or a file of the user's that is not installed."""
    package = (module_name or "").partition(".")[0]
    if package in sys.stdlib_module_names - {"__main__"} or package == __name__.partition(".")[0]:
        return False
    file = getattr(sys.modules.get(module_name or ""), "__file__", None)
    if package == "__main__" or (file is None and module_name not in sys.modules):
        return True
    return str(file).endswith(".py") and not {"site-packages", "dist-packages"} & set(Path(str(file)).parts)
