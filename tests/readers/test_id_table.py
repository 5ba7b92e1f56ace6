import numpy as np
import pandas as pd

from netcachesim.readers import id_table


def test_the_table_stays_inside_its_arrays_and_agrees_with_pandas(monkeypatch):
    """Compiled code checks no bounds, so here it runs as plain Python."""
    for name in ("_home", "_number", "_move", "_list"):
        function = getattr(id_table, name)
        monkeypatch.setattr(id_table, name, getattr(function, "py_func", function))
    monkeypatch.setattr(id_table, "_prefetch", lambda address: None)
    rng = np.random.default_rng(0)
    ids = rng.choice(rng.integers(2**64, size=300, dtype=np.uint64), 1000)
    sizes = rng.integers(1, 3, 1000, dtype=np.uint32)
    table = id_table.IdTable()
    table._slots = table._slots[:4]
    with np.errstate(over="ignore"):
        codes = [table.codes(ids[at : at + 20], sizes[at : at + 20]) for at in range(0, 1000, 20)]
    expected, distinct = pd.factorize(ids)
    firsts = pd.Series(sizes).groupby(expected).first().to_numpy()
    assert np.concatenate(codes).tolist() == expected.tolist()
    assert [column.tolist() for column in table.firsts()] == [distinct.tolist(), firsts.tolist()]
    assert table.changes == (firsts[expected] != sizes).sum()
