import math

import pandas as pd
import pytest

from netcachesim import InputError
from netcachesim.results.export import export_table
from netcachesim.results.intervals import Estimate
from netcachesim.results.metrics import described
from tests.analysis.made import results, runs

TABLE = pd.DataFrame({"my_name": ["=1+1", "[a|b]\n<i>", r"5% \x{$}--"], "mean": [1 / 3, math.nan, 1234567.8]})


def exported(table, path):
    export_table(table, path)
    return path.read_text(encoding="utf-8").splitlines()


def test_csv_keeps_every_digit_and_no_formula(tmp_path):
    export_table(TABLE, tmp_path / "a.csv")
    read = pd.read_csv(tmp_path / "a.csv")
    assert (read.my_name[0], read["mean"][0]) == ("'=1+1", 1 / 3)


def test_markdown(tmp_path):
    assert exported(TABLE, tmp_path / "a.md") == [
        r"| my\_name | mean |",
        "| --- | ---: |",
        "| =1+1 | 0.3333 |",
        r"| \[a\|b\] \<i\> | - |",
        r"| 5% \\x{\$}-- | 1234568 |",
    ]


def test_latex(tmp_path):
    assert exported(TABLE, tmp_path / "a.tex") == [
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"my\_name & mean \\",
        r"\midrule",
        r"=1+1 & 0.3333 \\",
        r"{[}a\textbar{}b] \textless{}i\textgreater{} & - \\",
        r"5\% \textbackslash{}x\{\$\}-{}- & 1234568 \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


def test_an_overview_is_ready_for_a_paper(tmp_path):
    # The standard error is 1 point, and Student's t for one degree of freedom is 12.7.
    sweep = results(runs([0.2, 0.22], policy="a"), runs([-1.5], "lead", policy="b"))
    assert exported(sweep.select(policy="a").overview("hit_ratio"), tmp_path / "a.tex")[2:5:2] == [
        r"policy & hit ratio \\",
        r"a & 21.0 $\pm$ 12.7\% \\",
    ]
    assert r"b & $-$1.50 \\" in exported(sweep.select(policy="b").overview("lead"), tmp_path / "b.tex")
    waits = results(runs([0.5], "latency_mean", policy="a"), runs([1.25], "latency_mean", policy="b"))
    assert waits.overview("latency_mean")["mean latency"].tolist() == ["0.500 s", "1.25 s"]
    with pytest.raises(InputError, match="hit_ratio"):
        sweep.overview("hit_rato")


def test_a_summary_keeps_its_keys(tmp_path):
    assert exported(pd.Series({"hits": 3}), tmp_path / "a.md")[2] == "| hits | 3 |"


@pytest.mark.parametrize(
    ("name", "message"), [("a.xls", ".csv, .md, .tex"), ("no/a.md", "cannot be written")]
)
def test_a_bad_path(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        export_table(TABLE, tmp_path / name)


@pytest.mark.parametrize(
    ("key", "mean", "margin", "text"),
    [
        ("hit_ratio", 0.4512, 0.003, "45.1 ± 0.3%"),
        ("hit_ratio", 0.4512, 0.0002, "45.12 ± 0.02%"),  # a small margin must not read as none
        ("hit_ratio", 0.00002, math.inf, "0.002%"),
        ("latency_mean", 0.104, math.inf, "104 ms"),
        ("latency_mean", 0, 0, "0 ± 0 s"),
        ("backhaul_bytes", 1.25e6, 2e4, "1.25 ± 0.02 MB"),
        ("requests", 65534, math.inf, "65,534"),
    ],
)
def test_a_figure_is_written_in_one_unit(key, mean, margin, text):
    assert described(key).written(Estimate(mean, margin)) == text
