"""Text in any encoding, as UTF-8 with plain line ends."""

from __future__ import annotations

import codecs
import re

from netcachesim.readers.wording import option

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_SAMPLE = 1 << 16


def is_binary(data: bytes) -> bool:
    """Whether `data` starts with too many control bytes to be text."""
    start = data[:4096]
    return (
        not _wide_encoding(start) and len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > 2 + len(start) / 20
    )


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    """The text with "\\n" line ends and no colour codes, and a note if its encoding was not plain.

    Raises UnicodeError if the text breaks the encoding that was given or that it declares.
    """
    note = None
    if encoding := _wide_encoding(data) or encoding:
        data, note = data.decode(encoding).encode(), f"the text is {encoding}"
    elif not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            text, name = _as_declared(data) or _from_code_page(data)
            data = text.encode()
            note = (
                f"bytes that are not UTF-8 are read as {name}; if ids look wrong, name the code page "
                f"with {option('encoding', 'NAME')}"
            )
    if b"\xef" in data:
        data = data.replace(codecs.BOM_UTF8, b"")  # Joined files have marks in the middle too.
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\x1b" in data:
        data = re.sub(rb"\x1b\[[0-9;]*[mK]", b"", data)
    return data, note


def whole_characters(start: bytes, encoding: str | None) -> bytes:
    """The start of a longer text, without a character that is cut in two at its end."""
    if wide := _wide_encoding(start) or encoding:
        decoder = codecs.getincrementaldecoder(wide)()
        decoder.decode(start)
        return start[: len(start) - len(decoder.getstate()[0])]
    return start.rstrip(bytes(range(128, 256)))


def _wide_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    if re.fullmatch(rb"([\t\n\r -~]\x00){4,}", data[:16]):
        return "utf-16-le"
    return "utf-16-be" if re.fullmatch(rb"(\x00[\t\n\r -~]){4,}", data[:16]) else None


def _as_declared(data: bytes) -> tuple[str, str] | None:
    """Decode XML by the code page that it names, if that is right."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([-\w]{1,20})""", data)
    try:
        return (data.decode(declared[1].decode()), declared[1].decode()) if declared else None
    except (LookupError, UnicodeError):
        return None


def _from_code_page(data: bytes) -> tuple[str, str]:
    """Decode text that is not all UTF-8. A wrong page misspells ids, and still keeps them apart."""
    text = data.decode(errors="surrogateescape")
    # Latin scripts have their odd bytes one or two at a time; other scripts have whole words of them.
    if word := re.search("[\udc80-\udcff]{3}", text):
        from charset_normalizer import from_bytes

        start = len(text[: text.rfind("\n", 0, word.start()) + 1].encode(errors="surrogateescape"))
        sample = b"\n".join(data[start : start + _SAMPLE].splitlines()[:200])
        for match in from_bytes(sample, cp_isolation=_OTHER_SCRIPTS):
            try:
                return data.decode(match.encoding), match.encoding
            except UnicodeDecodeError:
                continue
    return text.translate(_WESTERN), "cp1252"
