"""What must hold of any outcome of a reader, whatever the file."""

import json

import numpy as np

import netcachesim as ncs
from netcachesim.model.series import Series


def assert_clear(error, path):
    assert str(error).startswith((str(path), "columns", "in columns")), "the error does not name the file"
    assert len(str(error).splitlines()) == 1


def assert_sound(model):
    for note in model.notes:
        assert len(note.encode().splitlines()) == 1
    if isinstance(model, ncs.Trace):
        assert_amounts(model.times, np.diff(model.times), model.duration)
        assert model.times[0] == 0
        assert model.sizes is None or (len(model.sizes) == len(model.contents.ids) and model.sizes.all())
        assert_amounts([] if model.sizes is None else model.sizes)
        for labels in filter(None, (model.contents, model.users, model.stations)):
            assert len(labels.codes) == len(model) and labels.ids.is_unique and all(labels.ids)
            assert set(labels.codes) == set(range(len(labels.ids)))
    elif isinstance(model, Series):
        assert_amounts(model.times, model.values, model.lengths, model.mean, getattr(model, "lost", 0))
        assert model.times[0] == 0 and model.lengths.all()
    elif isinstance(model, ncs.Sites):
        assert_amounts(90 - abs(model.latitudes), 180 - abs(model.longitudes))
        assert all(model.names)
    else:
        assert len(model.graph) and all(model.graph)
        json.dumps([list(model.graph.nodes(data=True)), model.facts()], allow_nan=False)
        for a, b, link in model.graph.edges(data=True):
            assert a != b
            assert_amounts(list(link.values()))
        for _, node in model.graph.nodes(data=True):
            assert_amounts(90 - abs(node.get("latitude", 0)), 180 - abs(node.get("longitude", 0)))


def assert_amounts(*amounts):
    for values in map(np.asarray, amounts):
        assert np.isfinite(values).all() and (values >= 0).all()
