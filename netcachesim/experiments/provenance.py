"""What is recorded of the command that made some results."""

from __future__ import annotations

import hashlib
import platform
import sys
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from netcachesim.readers import opened

_PACKAGES = ("netcachesim", "numpy", "pandas", "simpy", "numba", "scipy", "pyomo", "highspy", "pyarrow")


@cache
def versions() -> dict[str, str]:
    """Of Python, and of the packages that can bear on a result."""
    return {"python": platform.python_version(), **{name: metadata.version(name) for name in _PACKAGES}}


def this_command(script: str | None) -> dict[str, Any]:
    """When and how this process was started, and the SHA-256 of the script and of each file read so far."""
    program = Path(sys.argv[0] if sys.argv else "")
    is_ours = program.stem == "netcachesim" or program.parts[-2:] == ("netcachesim", "__main__.py")
    command = {
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "arguments": ["netcachesim", *sys.argv[1:]] if is_ours else ["python", *sys.argv],
        "versions": versions(),
        "files": {script: _digest(script)} if script and Path(script).is_file() else {},
    }
    add_files(command)
    return command


def add_files(command: dict[str, Any]) -> None:
    """Add the files that have been read since."""
    known = command["files"]
    known |= {name: _digest(name) for name in opened.files() if name not in known and Path(name).is_file()}


def _digest(name: str) -> str:
    with open(name, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
