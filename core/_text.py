"""Decodes text files as editors, spreadsheets and Windows save them."""

import codecs
import re
from collections.abc import Iterator
from os import PathLike

from talusnet.core.errors import InputError

# The little-endian mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = frozenset("àâäçèéêëìíîïñòóôöùúûüßœáãõåøæÀÂÄÇÈÉÊÌÎÒÔÖÙÜ°º²³µ×±·§«»€£©–—‘’“”\u00a0")
_MISREAD = re.compile(r"[À-ÿ]{4}|\w[“”]\w|\bø\b(?! ?\d)")  # Cyrillic, or the ö and ° of DOS, read as cp1252
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_STEP = 1 << 19  # bytes decoded at a time: other threads get their turn in between
_STRAY = "talusnet.stray"  # a byte of the Western code page inside UTF-8, left by another editor

Place = str | PathLike[str] | None


def decode_text(data: bytes, *, path: Place = None, encoding: str | None = None) -> str:
    """Return the text with no byte-order mark and with "\\n" line ends. `path` only names the file in errors."""
    return "".join(text_pieces(data, encoding or detect_encoding(data), path=path))


def detect_encoding(data: bytes) -> str:
    """Return the codec that `data` is marked with, else UTF-8 if it is valid, else the likeliest code page."""
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return codec
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    decoder = codecs.getincrementaldecoder("utf-8")()
    for offset in range(0, len(data), _STEP):
        try:
            decoder.decode(data[offset : offset + _STEP], final=offset + _STEP >= len(data))
        except UnicodeDecodeError as error:
            fault = offset + error.start
            sample = data[:20000] + data[max(20000, fault - 2000) : fault + 20000]
            faults = sample.decode(errors="replace").count("\ufffd")
            is_mostly_utf8 = sum(not c.isascii() for c in sample.decode(errors="ignore")) >= faults
            return "utf-8" if is_mostly_utf8 else _code_page(sample)
    return "utf-8"


def text_pieces(data: bytes, encoding: str, *, path: Place = None) -> Iterator[str]:
    """Yield the text in pieces that end at line ends, so that a large file is never held twice."""
    try:
        b"\0\0\0\0".decode(encoding, "ignore")  # refuses the codecs that are not text encodings
        decoder = codecs.getincrementaldecoder(encoding)(_STRAY if encoding == "utf-8" else "strict")
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding {encoding!r}. Try utf-8, utf-16 or cp1252.", path=path) from None
    rest = ""
    for offset in range(0, len(data), _STEP):
        last = offset + _STEP >= len(data)
        try:
            text = rest + decoder.decode(data[offset : offset + _STEP], final=last)
        except UnicodeError:
            raise InputError(f"The text is not valid {encoding}. Save the file again as UTF-8.", path=path) from None
        if last:
            text = text.rstrip("\x1a\0")  # the end-of-file mark of DOS, and padding
        if "\0" in text or (offset == 0 and _CONTROL.search(text, 0, 4096)):
            raise InputError("This is not a text file. Check that it is the right file, and complete.", path=path)
        # A final "\r" may be the first half of a line end.
        end = len(text) if last else max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
        text, rest = text[:end], text[end:]
        if len(rest) > 8 * _STEP:
            raise InputError("A line runs on for megabytes. Check that this is the right file.", path=path)
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if text:
            yield text.replace("\ufeff", "")


def _code_page(sample: bytes) -> str:
    # Statistical detection errs on files that hold a single accent, so the Western pages are tried first.
    for codec in ("cp1252", "cp850", "mac_roman"):
        text = sample.decode(codec, "replace")
        if {c for c in text if not c.isascii()} <= _WESTERN and not _MISREAD.search(text):
            return codec
    from charset_normalizer import from_bytes

    pages = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "cp949", "cp950", "gb18030"]
    best = from_bytes(sample[: sample.rfind(b"\n") + 1] or sample, cp_isolation=pages).best()
    return best.encoding if best else "latin-1"


def _decode_stray(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY, _decode_stray)
