"""Recognising a file's format from its content, and handing it to that format's reader."""

import re
from itertools import islice
from pathlib import Path

from loopan.errors import InputError
from loopan.files import PathLike
from loopan.formats import fields, native, qpress, source
from loopan.formats.diagrams import builder, dia, graphml, loopy, mental_modeler
from loopan.formats.options import Options
from loopan.formats.tabular import delimited, table, workbook
from loopan.model import Model

_XML = re.compile(
    r"\s*<(?:\?xml|!--|!DOCTYPE|[a-z][\w:.-]*+(?:\s*+>\s*+<[\w/!]|\s++[\w:]++\s*=))", re.IGNORECASE
)
_JSON = re.compile(r"""\s*(?:\{\s*["}]|\[\s*\[\s*[^\s"'A-Za-z])""")
_JSON_LINE = re.compile(r"\{|\[(?:\[\[|$)")
_FENCE = re.compile(r"\A\s*+```\w*$|^```\s*+\Z", re.MULTILINE)  # pasted from Markdown
_TOML = re.compile(
    r"""[\w."'-]++\s*=\s*["'“\[]|(?:version|title|timing)\s*=|\[\[?\s*[\w."-]+\s*\]\]?$"""
)
_DOT = re.compile(r"\s*(?:strict\s+)?digraph\b[^\n{]{0,200}\s*\{")
_FOREIGN_LINK = re.compile(r"(?>[^,;\t]+?(?:→| -[o|] | => ))[^,;\t]+")
_SAMPLE = 30


def read(data: bytes, name: PathLike, options: Options) -> Model:
    """The model in the unpacked bytes of a file, with notes on whatever was guessed or ignored."""
    if data.startswith(b"PK\x03\x04"):
        grid, notes = workbook.parse(data, options.sheet)
        try:
            model = table.parse(grid, options)
        except InputError as error:
            raise InputError(". ".join([str(error), *notes])) from error
    else:
        text, notes = source.decode(data)
        model = _text(_FENCE.sub("", text), Path(name).suffix.lower(), options)
        if options.sheet is not None:
            notes.append("--sheet was not used: the file is not a workbook.")
    return model.replace(notes=(*notes, *model.notes)) if notes else model


def _text(text: str, suffix: str, options: Options) -> Model:
    lines = (found[0].partition("#")[0].strip() for found in re.finditer(".+", text))
    sample = list(islice(filter(None, lines), _SAMPLE))
    if not sample:
        raise InputError("the file is empty" + (", apart from comments" if text.strip() else ""))
    if _XML.match(text):
        return _xml(text, options)
    if _JSON.match(text) or (suffix == ".json" and any(map(_JSON_LINE.match, sample))):
        return _json(text, options)
    if _DOT.match(text):
        raise InputError("loopan writes DOT, but does not read it; use GraphML or an edge list")
    if _TOML.match(sample[0]) or (suffix == ".toml" and "=" in text):
        return native.parse(text)
    if _are_links(sample):
        return qpress.parse(text)
    return table.parse(delimited.parse(text), options)


def _are_links(sample: list[str]) -> bool:
    """Whether lines with arrows outnumber the rows of a table, and none of those comes first."""
    links = [line for line in sample if _is_link(line)]
    rows = [line for line in sample if line not in links and re.search("[,;\t]", line)]
    return len(links) > len(rows) and sample[0] not in rows


def _is_link(line: str) -> bool:
    """Whether `line` has an arrow between names, and is not a row of cells."""
    if not (runs := qpress.arrows_in(line)):
        left, dash, right = line.partition(" - ")
        return (bool(dash) and left == right) or bool(_FOREIGN_LINK.fullmatch(line))
    left, right = line[: runs[0].start()].strip(), line[runs[0].end() :].strip()
    in_cell = left.endswith((",", ";", ',"', ';"')) or "\t" in left
    return not in_cell and not re.search(r"[,\t][-+?\d.]*+$", right)


def _xml(text: str, options: Options) -> Model:
    from loopan.formats import safe_xml

    root = safe_xml.parse(text)
    match root.tag:
        case "diagram":
            return dia.parse(root, options)
        case "mentalmodeler" | "mentalModeler":
            return mental_modeler.parse_xml(root, options)
        case "graphml":
            return graphml.parse(root, options)
        case "html":
            raise InputError("this is a web page; download the raw model file instead")
    raise InputError(f"XML with the root <{root.tag}> is not Dia, Mental Modeler or GraphML")


def _json(text: str, options: Options) -> Model:
    match data := fields.from_json(text):
        case {"concepts": _}:
            return mental_modeler.parse_json(data, options)
        case {"nodes": _}:
            return builder.parse(data, options)
        case [[] | [list(), *_], list(), *_]:
            return loopy.parse(data)
    raise InputError("this JSON is not from Digraph Builder, Mental Modeler or Loopy")
