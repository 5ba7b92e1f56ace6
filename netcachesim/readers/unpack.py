"""A file's bytes, with any compression undone. Compression is known by its signature."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

import pyarrow as pa

_CHUNK = 1 << 22
_MOST_LAYERS = 3
_MOST_WITHOUT_LINE_END = 256_000_000
# zipfile raises the last three for passwords, unknown methods and damaged directories.
_DAMAGE = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    pa.ArrowException,
    RuntimeError,
    ValueError,
    OverflowError,
)


class UnpackError(Exception):
    """The file cannot be unpacked. The message goes after the file's name."""


def unpack(data: bytes) -> tuple[bytes, list[str]]:
    """The content of `data`, and the names of the compressions that were undone."""
    layers: list[str] = []
    while name := next((name for name, (mark, _) in _PACKINGS.items() if re.match(mark, data)), None):
        if len(layers) == _MOST_LAYERS:
            raise UnpackError(f"is compressed more than {_MOST_LAYERS} times over. Unpack it first.")
        try:
            with _PACKINGS[name][1](io.BytesIO(data)) as stream:
                data = _drain(stream)
        except _DAMAGE as error:
            raise UnpackError(
                f"cannot be unpacked as {name} ({error}). If it is damaged or cut short, fetch it again."
            ) from None
        layers.append(name)
    return data, layers


def _drain(stream: Any) -> bytes:
    """Read to the end, unless a small file is swelling into one endless line."""
    content, unbroken = io.BytesIO(), 0
    while chunk := stream.read(_CHUNK):
        unbroken = 0 if b"\n" in chunk or b"\r" in chunk else unbroken + len(chunk)
        if unbroken > _MOST_WITHOUT_LINE_END:
            raise UnpackError("unpacks to over 256 MB without a line end. Check that it is the right file.")
        content.write(chunk)
    return content.getvalue()


def _only_member(packed: io.BytesIO) -> Any:
    archive = zipfile.ZipFile(packed)
    names = [name for name in archive.namelist() if not re.search(r"/$|(^|/)(__MACOSX/|\.[^./])", name)]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise UnpackError("is a workbook or a document. Save the table as CSV.")
    if len(names) != 1:
        raise UnpackError(f"is a zip of {len(names)} files, not one. Unpack the file that you want.")
    return archive.open(names[0])


_PACKINGS: dict[str, tuple[bytes, Callable[[io.BytesIO], Any]]] = {
    "gzip": (rb"\x1f\x8b\x08", gzip.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
    "bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    # Unlike the zstandard package's stream, Arrow's reports a file that is cut short.
    "zstd": (
        rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
        lambda file: pa.CompressedInputStream(file, "zstd"),
    ),
    "zip": (rb"PK(\x03\x04|\x05\x06)", _only_member),
}
