"""A file's bytes, with any compression undone. Compression is known by its signature."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from itertools import accumulate
from typing import Any, BinaryIO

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


class Packed:
    """A file that can be unpacked any number of times, a piece at a time.

    Attributes:
        path: Where it is; `None` for a pipe, which can be read only once and so is held in memory.
        size: Its bytes as stored.
        layers: The names of its compressions, the outermost first.
    """

    def __init__(self, path: str) -> None:
        with open(path, "rb") as file:
            self._held = None if os.path.isfile(path) else file.read()
        self.path = path if self._held is None else None
        self.size = os.path.getsize(path) if self._held is None else len(self._held)
        self.layers: list[str] = []
        while name := _packing(self.start(16)):
            if len(self.layers) == _MOST_LAYERS:
                raise UnpackError(f"is compressed more than {_MOST_LAYERS} times over. Unpack it first.")
            self.layers.append(name)

    def pieces(self, size: int) -> Generator[bytes, None, None]:
        """The content, in pieces of `size` bytes and a shorter last one."""
        try:
            with ExitStack() as streams:
                stream = streams.enter_context(self._stored())
                for name in self.layers:
                    stream = streams.enter_context(_PACKINGS[name][1](stream))
                while piece := stream.read(size):
                    yield piece
        except _DAMAGE as error:
            verb = f"unpacked as {' and '.join(self.layers)}" if self.layers else "read"
            raise UnpackError(
                f"cannot be {verb} ({error}). If it is damaged or cut short, fetch it again."
            ) from None

    def start(self, size: int) -> bytes:
        """The first `size` bytes of the content."""
        with closing(self.pieces(size)) as pieces:
            return next(pieces, b"")

    def is_over(self, size: int) -> bool:
        """Whether the content has more than `size` bytes. None of it is kept."""
        if not self.layers:
            return self.size > size
        return any(total > size for total in accumulate(map(len, self.pieces(_CHUNK))))

    def whole(self) -> bytes:
        """The content, unless a small file is swelling into one endless line."""
        if not self.layers:
            return self.start(self.size)
        content, unbroken = io.BytesIO(), 0
        for piece in self.pieces(_CHUNK):
            unbroken = 0 if b"\n" in piece or b"\r" in piece else unbroken + len(piece)
            if unbroken > _MOST_WITHOUT_LINE_END:
                raise UnpackError("has over 256 MB without a line end. Check that it is the right file.")
            content.write(piece)
        return content.getvalue()

    def _stored(self) -> BinaryIO:
        return open(self.path, "rb") if self.path else io.BytesIO(self._held or b"")


def _packing(start: bytes) -> str | None:
    return next((name for name, (mark, _) in _PACKINGS.items() if re.match(mark, start)), None)


def _only_member(packed: Any) -> Any:
    archive = zipfile.ZipFile(packed if packed.seekable() else io.BytesIO(packed.read()))
    names = [name for name in archive.namelist() if not re.search(r"/$|(^|/)(__MACOSX/|\.[^./])", name)]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise UnpackError("is a workbook or a document. Save the table as CSV.")
    if len(names) != 1:
        raise UnpackError(f"is a zip of {len(names)} files, not one. Unpack the file that you want.")
    return archive.open(names[0])


_PACKINGS: dict[str, tuple[bytes, Callable[[Any], Any]]] = {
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
