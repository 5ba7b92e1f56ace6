import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

import netcachesim as ncs
from netcachesim.cli.output import print_headlines
from netcachesim.experiments.report import write_report
from netcachesim.experiments.report.findings import findings
from netcachesim.results.style import new_figure
from netcachesim.studies.study import FAILS, NOT_RUN, Claim, Study
from tests.analysis.made import HOSTILE, results, runs, slotted


def found(*lists):
    return findings(results(*lists)._samples)[0].lines


@pytest.mark.parametrize(
    ("figures", "sentence"),
    [
        ([0.22, 0.42], "b is best, at 32.0 ± 127.1%. It beats a, the next, by 2.0 ± 0.0 points."),
        ([0.21, 0.43], "b, at 32.0 ± 139.8%, leads a by 2.0 ± 12.7 points, which is too close to call."),
        ([0.2, 0.4], "a and b tie at 30.0 ± 127.1%."),
        ([0.5], "b is ahead of a by 30.0 points, at 50.0%. One seed cannot tell that from luck."),
    ],
)
def test_a_winner_needs_a_paired_lead_beyond_its_margin(figures, sentence):
    assert found(runs([0.2, 0.4], policy="a"), runs(figures, policy="b")) == [sentence]


def test_less_latency_wins_and_an_oracle_does_not_compete():
    (line,) = found(*(runs([s, s], "latency_mean", s == 1, policy=f"p{s}") for s in (1, 2, 3)))
    assert line.startswith("p2 is best, at 2 ± 0 s. It beats p3")
    assert "The seed changed nothing" in line
    assert "The oracle gets 1 ± 0 s" in line


def test_many_set_ups_are_tallied():
    lines = found(*(runs([x, x], policy=p, n=n) for n in range(10) for p, x in [("a", 0.2), ("b", n / 10)]))
    assert [line.split(",")[0].split(":")[0] for line in lines[1:]] == [
        "b is best in 7 of 10 set-ups",
        "a is best in 2 of 10 set-ups",
        "No winner in 1 of 10 set-ups",
    ]


def test_a_study_writes_its_verdicts_before_its_plots(tmp_path):
    claims = [Claim("C is fast", "yes", "", NOT_RUN), Claim("A <beats> B", "yes", "no", FAILS)]
    study = Study(
        None, lambda _: pd.DataFrame({"a": [1]}), lambda _: claims, lambda _: {"x": new_figure()[0]}
    )
    study.conclude(results(runs([0.5])), tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("A &lt;beats&gt; B") < page.index("C is fast") < page.index("data:image/png")
    study.conclude(results(runs([None])), tmp_path)
    assert "1 of 1 run did not finish" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_starter_runs_and_is_reported_and_is_never_overwritten(cli):
    assert cli("new", "my sweep.py").status == 0
    narrowed = ["--seeds", 1, "--set", "cache=5%", "--set", "policy=counting", "--jobs", 1]
    assert cli("run", "my sweep.py", "--out", "o", *narrowed).status == 0
    assert cli("report", "o").status == 0
    page = Path("o/report.html").read_text(encoding="utf-8")
    assert f"<p>{100 * pd.read_csv('o/summary.csv').hit_ratio[0]:.1f}%.</p>" in page
    assert page.count("<img") == 6
    Path("my sweep.py").write_text("mine")
    assert cli("new", "my sweep.py").status == 2
    assert Path("my sweep.py").read_text() == "mine"


@pytest.mark.parametrize("arguments", ["new a.txt", "new netcachesim.py", "report nowhere"])
def test_bad_input_gives_one_line_and_writes_nothing(cli, arguments):
    ended = cli(*arguments.split())
    assert (ended.status, ended.err.count("\n"), list(Path().iterdir())) == (2, 1, [])


def test_the_printed_table_has_the_intervals_and_fits_the_terminal(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "60")
    print_headlines(results(runs([0.1, 0.2, 0.3], policy="a")))
    printed = capsys.readouterr().out
    assert "20.0 ± 24.8%" in printed
    assert printed.count("policy") > 1


def test_help_loads_nothing_heavy():
    code = "import sys, netcachesim.cli as c; c.app(['--help'], standalone_mode=False); print(*sys.modules)"
    words = set(subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split())
    assert "netcachesim.cli.report" in words
    assert not words & {"matplotlib", "numba", "pyomo", "jinja2"}


@pytest.fixture
def browser(tmp_path):
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not (program and (driver := shutil.which("chromedriver"))):
        pytest.skip("needs Chromium and chromedriver on the PATH: apt-get install chromium chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = "headless disable-gpu disable-quic no-first-run disable-sync"
    flags += " disable-background-networking disable-component-update"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " no-sandbox"
    for flag in [*flags.split(), f"user-data-dir={tmp_path / 'profile'}"]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        opened.get("about:blank")
        opened.get_log("performance")  # The browser's own start page is no part of the report.
        opened.get_log("browser")
        yield opened


def test_in_a_browser_tables_sort_and_nothing_is_fetched(browser, tmp_path):
    latencies = {HOSTILE: 0.9, "500 MB": 10.0, "2 GB": 2.0}
    outcomes = [
        replace(slotted(name, seed, [[1], [2]]), figures={"latency_mean": latency})
        for name, latency in latencies.items()
        for seed in range(7)
    ]
    outcomes += runs([None], policy="broken")
    outcomes[0] = replace(outcomes[0], warnings=("the link <up> is overloaded",))
    command = {"started": "now", "arguments": ["run", "a; <b>.py"], "versions": {}, "files": {}}
    path = write_report(ncs.Results(outcomes, {"commands": [command]}), tmp_path)
    browser.get(path.as_uri())

    def texts(selector):
        return [element.text for element in browser.find_elements(By.CSS_SELECTOR, selector)]

    def sorted_by(heading):
        browser.find_element(By.XPATH, f"//table[@id='means']//button[.='{heading}']").click()
        return texts("#means td:first-child")

    assert sorted_by("mean latency") == [HOSTILE, "2 GB", "500 MB", "broken"]  # 900 ms, 2 s, 10 s, none
    assert sorted_by("mean latency") == ["500 MB", "2 GB", HOSTILE, "broken"]
    assert sorted_by("policy")[:2] == ["500 MB", "2 GB"]
    browser.find_element(By.CSS_SELECTOR, "#tables summary").click()
    browser.find_element(By.CSS_SELECTOR, "[data-filters=runs]").send_keys("broken")
    assert texts("#runs tbody tr:not([hidden]) td:first-child") == ["broken"]

    failed, overloaded = texts(".alert")
    assert "<b>unlucky</b>" in failed
    assert "<up> is overloaded" in overloaded
    assert texts("#reproduce pre") == ["run 'a; <b>.py'"]
    assert min(image.get_property("naturalWidth") for image in browser.find_elements(By.TAG_NAME, "img")) > 0
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = [e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"]
    assert [url for url in asked if not url.startswith("data:")] == [path.as_uri()]
