"""A first compiled run, beside one whose code is cached on disk."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUN = "from cells import cells; cells(100).run(engine='compiled')"


def seconds(cache):
    started, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, "-c", RUN], cwd=Path(__file__).parent, env=environment, check=True)
    return time.perf_counter() - started


def main():
    with tempfile.TemporaryDirectory() as cache:
        first, later = seconds(cache), seconds(cache)
    print(f"A new process that does a short compiled run\n  cached    {later:5.1f} s")
    print(f"  the first {first:5.1f} s  {first / later:.0f} x")


if __name__ == "__main__":
    main()
