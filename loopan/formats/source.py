"""From a file on disk to text: size limits, compression and encodings."""

import codecs
import gzip
import io
import re
import zlib

from loopan.errors import InputError
from loopan.files import PathLike
from loopan.formats import limits
from loopan.parameters import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]{0,80}encoding=["']((?i:iso|windows|cp|shift|euc)[\w-]+)"""
)
_BINARY = re.compile(b"[\x00-\x08\x0e-\x19]")
_OTHER_PROGRAMS = {
    b"\xd0\xcf\x11\xe0": "an Office file, not text",
    b"MATLAB ": "a MATLAB data file; export the matrix with writematrix",
    b"%PDF": "a PDF document, not a model",
    b"RDX": "an R data file; export the model with write.csv",
    b"X\n\0\0\0": "an R data file; export the model with write.csv",
}


def contents(path: PathLike) -> bytes:
    """The bytes of a file, unpacked if it is gzipped."""
    try:
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from error
    return unpacked(data)


def unpacked(data: bytes) -> bytes:
    """The bytes of a file within the limits, and out of their gzip wrapping."""
    limits.check(len(data), limits.FILE_BYTES, "bytes")
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.UNPACKED_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the gzipped file is damaged: {error}") from error
        limits.check(len(data), limits.UNPACKED_BYTES, "unpacked bytes")
    return data


def decode(
    data: bytes, named: str | None = None, *, settable: bool = False
) -> tuple[str, list[str]]:
    """`data` as text with plain line ends, and a note if its encoding had to be guessed.

    `named` is the user's word for the encoding, and `settable` says that the user can give one.
    """
    way_out = "save it as UTF-8"
    if settable:
        way_out = f"name the encoding, as in {option('encoding', 'gbk')}, or {way_out}"
    for start, what in _OTHER_PROGRAMS.items():
        if data.startswith(start):
            raise InputError(f"this is {what}")
    notes = []
    encoding = _evident_encoding(data) if named is None else named
    if encoding is None and _BINARY.search(data[:4096]):
        raise InputError("this is not text, nor a model in any format that loopan reads")
    try:
        text = data.decode(encoding or (guess := _code_page(data)))
    except (UnicodeError, LookupError) as error:
        raise InputError(f"the text cannot be decoded ({error}); {way_out}") from error
    if encoding is None and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)):
        notes.append(
            f"The file is not UTF-8 and was read as {guess}, a guess. "
            f"If {word[0]!r} is misspelt, {way_out}."
        )
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} holds a NUL character, so the file is damaged or not text")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), notes


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[high::2].count(0) > len(start) // 8 + 2 * start[low::2].count(0):
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if not _BINARY.search(data[:4096]):
            _check_not_mixed(data, error.start)
        declared = _DECLARED.match(data)
        return declared[1].decode() if declared else None
    return "utf-8"


def _check_not_mixed(data: bytes, first_bad: int) -> None:
    """Refuse UTF-8 with a few bytes of another encoding, which no code page would read right."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - bad >= bad:
        line = data.count(b"\n", 0, first_bad) + 1
        raise InputError(f"line {line} is not UTF-8, as the rest is; retype its special characters")


def _code_page(data: bytes) -> str:
    """Western European for scattered accents, too few to tell code pages apart; else a guess."""
    if not re.search(rb"[\x80-\xff]{3}", data):
        return "mac-roman" if re.search(rb"[a-z][\x81-\x84\x87-\x90\x9d]", data) else "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return best.encoding if best else "cp1252"
