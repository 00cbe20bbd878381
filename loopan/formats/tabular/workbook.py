"""Telling the kinds of workbook apart. A file named .xls may be any of them."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from loopan.errors import InputError, LoopanError
from loopan.formats import limits
from loopan.formats.tabular.sheets import Sheet

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XML_SHEETS = re.compile(r"<(?:\w+:Workbook|Workbook|office:document)[\s>]")


def is_binary(data: bytes) -> bool:
    """Whether `data` is in one of the containers that workbooks come in."""
    return data.startswith((_ZIP, _OLE))


@contextmanager
def undamaged() -> Iterator[None]:
    """Report the many ways in which a library fails on a damaged workbook as one."""
    try:
        yield
    except LoopanError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"the workbook is damaged ({cause}); save it again") from error


def binary_sheets(data: bytes) -> list[Sheet]:
    """The sheets of an xlsx, ods or xls file."""
    from loopan.formats.tabular import xls, xlsx, xml_sheets

    if data.startswith(_OLE):
        return xls.sheets(data)
    with undamaged():
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check(unpacked, limits.UNPACKED_BYTES, "unpacked bytes")
        if "xl/workbook.xml" in archive.namelist():
            return xlsx.sheets(data, archive)
        if "content.xml" in archive.namelist():
            return xml_sheets.sheets(archive.read("content.xml").decode())
    raise InputError("this archive is not an xlsx or ods workbook; save the model as xlsx or CSV")


def text_sheets(text: str) -> list[Sheet]:
    """The sheets of a workbook that is XML or HTML, as web programs export it; else none."""
    head = text[:5000].lstrip()
    if not head.startswith("<"):
        return []
    from loopan.formats.tabular import html_sheets, xml_sheets

    if _XML_SHEETS.search(head):
        return xml_sheets.sheets(text)
    for_excel = "schemas-microsoft-com:office" in head
    only_tables = re.match(
        r"(?is)(?:<(?:!doctype|/?html|/?head|meta|body)[^>]*+>\s*+)*+<table", head
    )
    return html_sheets.sheets(text) if (for_excel and "<html" in head) or only_tables else []
