"""Requests in Parquet, with the columns of a delimited table."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netcachesim.model.arrays import Bools
from netcachesim.model.column import Spool
from netcachesim.model.trace import Trace
from netcachesim.readers.columns import choose
from netcachesim.readers.formats import request_table
from netcachesim.readers.formats.base import Fit, Format
from netcachesim.readers.ids import Numbering, are_damaged
from netcachesim.readers.layout import NO_LAYOUT
from netcachesim.readers.requests import Rows, build_trace
from netcachesim.readers.source import Source
from netcachesim.readers.table import ID_ROLES, Heading, Table
from netcachesim.readers.times import tick_of, zone_note
from netcachesim.readers.wording import option, quoted
from netcachesim.units import parse_time

ROWS_AT_ONCE = 1 << 17
_BUFFER = 1 << 20
# The difference of any two times below this fits in 64 bits.
_LARGEST = 2**62


def _fit(source: Source) -> Fit:
    return Fit.SURE if source.start.startswith(b"PAR1") else Fit.NO


def _read(source: Source) -> Trace:
    import pyarrow.parquet

    source.row_word = "row"
    try:
        with _seekable(source) as stream:
            file = pyarrow.parquet.ParquetFile(stream, buffer_size=_BUFFER, pre_buffer=False)
            names = tuple(file.schema_arrow.names)
            layout = replace(NO_LAYOUT, delimiter="", header=names, width=len(names))
            usual = request_table.serial_as_time(source, layout)
            heading = Heading(source, layout, choose(source, layout, request_table.roles(source), usual))
            types = {role: file.schema_arrow.types[place] for role, place in heading.places.items()}
            if "size" in types and _is_moment(types["size"]):
                raise source.error(
                    f"has times in column {quoted(heading.name('size'))}, not sizes. Name another column, or "
                    f"leave it out with {option('columns', 'size=')}."
                )
            numbers = [kind for role, kind in types.items() if role not in ID_ROLES]
            if all(map(_is_number, numbers)) and "status" not in types:
                request_table.note_unused_status(heading)
                return build_trace(source, _streamed(heading, file, types))
            return request_table.trace_of(_as_text(heading, file))
    except (pa.ArrowException, OSError, UnicodeError, KeyError) as error:
        raise source.error(
            f"cannot be read as Parquet ({str(error).strip()[:200]}). If it is damaged or cut short, "
            "fetch it again; else give the columns plain types."
        ) from None


@contextmanager
def _seekable(source: Source) -> Iterator[Any]:
    """Parquet is read from its end, so a compressed file is unpacked first."""
    if source.file.path and not source.file.layers:
        with open(source.file.path, "rb") as file:
            yield file
    else:
        with tempfile.TemporaryFile() as copy:
            copy.writelines(source.pieces(_BUFFER))
            yield copy


def _is_number(kind: pa.DataType) -> bool:
    tests = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, _is_moment)
    return any(test(kind) for test in tests)


def _is_moment(kind: pa.DataType) -> bool:
    return bool(pa.types.is_timestamp(kind) or pa.types.is_duration(kind))


def _batches(heading: Heading, file: Any) -> Iterator[dict[str, pa.Array]]:
    """Each role's column, a chunk at a time."""
    names = {role: heading.name(role) for role in heading.places}
    for batch in file.iter_batches(ROWS_AT_ONCE, columns=list(names.values()), use_threads=False):
        batch.validate(full=True)
        if len(batch):
            yield {role: _without_nan(role, batch.column(name)) for role, name in names.items()}


def _without_nan(role: str, cells: pa.Array) -> pa.Array:
    """Among ids, NaN is a missing one, and not a content named "nan"."""
    is_float_id = role in ID_ROLES and pa.types.is_floating(cells.type)
    return pc.if_else(cells.is_null(nan_is_null=True), None, cells) if is_float_id else cells


def _as_text(heading: Heading, file: Any) -> Table:
    """Times or sizes that are text need all the rows to settle how they are spelt."""
    batches = list(_batches(heading, file))
    columns = {
        role: pa.chunked_array(
            [batch[role].cast(pa.string()).fill_null("") for batch in batches], pa.string()
        )
        for role in heading.places
    }
    lines = range(1, len(columns["content"]) + 1)
    return Table(heading.source, columns, lines, layout=heading.layout, places=heading.places)


def _streamed(heading: Heading, file: Any, types: dict[str, pa.DataType]) -> Rows:
    source, done = heading.source, 0
    ids = {role: Numbering(source, role, file.metadata.num_rows) for role in types if role in ID_ROLES}
    ticks, sizes = Spool(), Spool()
    for batch in _batches(heading, file):
        good = np.ones(len(batch["content"]), dtype=np.bool_)
        values = {role: _checked(source, role, cells, good, done) for role, cells in batch.items()}
        ticks.append(values.get("time", np.arange(done, done + len(good)))[good])
        if "size" in values:
            sizes.append(request_table.in_bytes(heading, values["size"][good].astype(np.float64)))
        for role, numbering in ids.items():
            numbering.add(values[role].filter(good))
        done += len(good)
    times = ticks.column()
    if not len(times):
        raise source.nothing_left()
    if "time" not in types:
        tick = request_table.step_without_times(source)
    elif _is_moment(kind := types["time"]):
        tick = parse_time(f"1 {kind.unit}")
        source.notes += [zone_note(bool(kind.tz))] if pa.types.is_timestamp(kind) else []
    else:
        firsts = [f"{value:.15g}" for value in times.read(0, min(200, len(times)))]
        tick = tick_of(heading, "time", firsts, max(chunk.max() for chunk in times.chunks()))
    labels = {role: numbering.finish()[0] for role, numbering in ids.items()}
    return Rows(times, tick, labels, sizes.column() if "size" in types else None)


def _checked(source: Source, role: str, cells: pa.Array, good: Bools, done: int) -> Any:
    """A chunk's ids or numbers. Rows that have none are reported, and struck from `good`."""
    if role == "size" and source.options.size is not None:
        cells = cells.cast(pa.float64(), safe=False).fill_null(0)
    bad = np.array(cells.is_null())
    if role not in ID_ROLES:
        values = _numbers(cells)
        bad |= ~((values < _LARGEST) & (values >= (0 if role == "size" else -_LARGEST)))
    elif pa.types.is_integer(cells.type):
        values = cells
    else:
        values = cells.cast(pa.large_string())
        encoded = values.dictionary_encode(null_encoding="encode")
        bad |= are_damaged(encoded.dictionary)[encoded.indices.to_numpy()]
    if (bad := bad & good).any():
        row = int(bad.argmax())
        said = f"{role} {quoted(str(values[row]))} is {'damaged' if role in ID_ROLES else 'out of range'}"
        source.bad_row(
            done + row + 1, said if cells[row].is_valid else f"the {role} is missing", int(bad.sum())
        )
        good &= ~bad
    return values


def _numbers(cells: pa.Array) -> NDArray[Any]:
    is_whole = pa.types.is_integer(cells.type) or _is_moment(cells.type)
    return np.asarray(cells.cast(pa.int64() if is_whole else pa.float64()).fill_null(0))


FORMAT = Format("parquet", "requests", _fit, _read, request_table.FORMAT.options)
