import json
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

from netcachesim.cli.inspect import inspect
from netcachesim.errors import InputError


def run(*arguments):
    app = typer.Typer()
    app.command()(inspect)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_json_has_the_facts(write):
    path = write("time,id,size,user\n0,a,5,u\nx,b,1,u\n4,a,7,v\n")
    facts = json.loads(run(path, "--json", "--on-bad-row", "skip", "--time-unit", "min"))
    assert "skipped 1 bad row, from line 3" in facts.pop("notes")[-1]
    assert facts == {
        "kind": "requests",
        "format": "delimited",
        "rows": 3,
        "requests": 2,
        "contents": 1,
        "users": 2,
        "bytes": 12,
        "duration_s": 240,
    }


def test_kind_settles_two_columns_of_whole_numbers(write):
    path = write("0,2\n1,4\n4,1\n")
    assert "for bandwidth or latency, pass --kind" in run(path)
    assert json.loads(run(path, "--kind", "bandwidth", "--json"))["mean_bps"] == 3.5e6
    with pytest.raises(InputError, match='Did you mean "bandwidth"'):
        run(path, "--kind", "bandwith")


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("time,id,size,delay", "requests"),
        ("time,id,x,rtt_ms", "latency"),
        ("time,lat,lon,rate_kbps", "bandwidth"),
        ("id,lat,lon,capacity", "sites"),
        ("source,target,x,delay_ms", "topology"),
    ],
)
def test_the_header_tells_the_kind(write, header, kind):
    assert json.loads(run(write(f"{header}\n1,2,3,4\n2,3,4,5\n"), "--json"))["kind"] == kind


def test_text_of_the_file_stays_text(write):
    assert r'"[/bold]\x07"' in run(write("time,id,[/bold]\x07\n0,a,b\n"))


def test_importing_the_readers_is_light():
    script = "import sys, netcachesim.readers; print('pyarrow.csv' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
