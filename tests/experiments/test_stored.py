"""Folders stored by earlier releases open, whole. Never write these folders anew."""

import json
from pathlib import Path

import pandas as pd

import netcachesim as ncs

FORMAT_1 = Path(__file__).parent / "stored" / "format-1"
"""LRU on x, y, x, x, of 10 bytes each and 10 s apart, over 10 bytes a second; and a run that failed."""


def test_format_1_opens_whole():
    results = ncs.load_results(FORMAT_1)
    summary = results.summary
    assert summary[["policy", "cache", "seed"]].to_numpy().tolist() == [["lru", 20, 0], ["retina", 0, 0]]
    assert summary.loc[0, ["hits", "misses", "latency_mean", "backhaul_bytes"]].tolist() == [2, 2, 0.5, 20]
    assert summary.error.tolist() == ["", "RuntimeError: a run that failed"]
    assert results.table("requests").outcome.tolist() == ["miss", "miss", "hit", "hit"]
    assert results.table("slots").requests.tolist() == [2, 1, 1]
    assert results.table("links").groupby("kind").bytes.sum().to_dict() == {
        "backhaul": 20,
        "core": 20,
        "radio": 40,
    }
    assert results.table("events").query("event == 'requests'").time.tolist() == [0, 15, 30]
    assert results.table("latency_quantiles").latency.max() == 1
    assert list(results.commands[0]["files"]) == ["sweep.py"]


def test_pandas_alone_opens_it():
    runs = pd.json_normalize(json.loads((FORMAT_1 / "results.json").read_text())["runs"])
    place = FORMAT_1 / "runs" / runs.id[0]
    assert pd.read_json(place / "run.json", typ="series")["figures"]["hit_ratio"] == 0.5
    assert pd.read_parquet(place / "requests.parquet").content.tolist() == list("xyxx")
    assert pd.read_csv(FORMAT_1 / "summary.csv").hit_ratio[0] == 0.5
