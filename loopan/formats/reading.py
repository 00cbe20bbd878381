"""Recognising a file's format from its content, and handing it to that format's reader."""

import re
from contextlib import suppress
from itertools import islice
from pathlib import Path

from loopan.errors import InputError
from loopan.files import PathLike
from loopan.formats import fields, foreign, limits, links, markdown, native, objects, source
from loopan.formats.diagrams import builder, dia, dot, graphml, loopy, mental_modeler, mermaid
from loopan.formats.options import Options
from loopan.formats.tabular import delimited, sheets, sif, table, workbook
from loopan.model import Model
from loopan.parameters import option

_XML = re.compile(
    r"\s*<(?:\?xml|!--|!DOCTYPE|[a-z][\w:.-]*+(?:\s*+>\s*+<[\w/!]|\s++[\w:]++\s*=))", re.IGNORECASE
)
_FOREIGN_ROOT = re.compile(r"(?is)(?:\s++|<!--.*?-->|<[?!][^>]*+>)*+<(html|xmile)\b")
_JSON = re.compile(r"""\s*(?:\{\s*["}]|\[\s*\[\s*[^\s"'A-Za-z])""")
_JSON_LINE = re.compile(r"\{|\[(?:\[\[|$)")
_TOML = re.compile(
    r"""[\w."'-]++\s*=\s*["'“\[]|(?:version|title|timing)\s*=|\[\[?\s*[\w."-]+\s*\]\]?$"""
)
_SIF_LINE = re.compile(r"\S+(?:\s+-[>|*](?:\s+\w\S*)+)?")
_OWN_TABLES = ("from,to,sign", "affected \\ source,")
"""How the tables that loopan writes begin. Their names may look like any program's code."""
_SAMPLE = 30


def read(data: bytes, name: PathLike, options: Options) -> Model:
    """The model in the unpacked bytes of a file, with notes on what was guessed or ignored."""
    if workbook.is_binary(data):
        return sheets.model(workbook.binary_sheets(data), options)
    text, notes = source.decode(data, options.encoding, settable=True)
    if found := workbook.text_sheets(text):
        model = sheets.model(found, options)
    else:
        model = _document(text, Path(name).suffix.lower(), options)
        if options.sheet is not None and not markdown.has_table(text):
            notes.append(f"{option('sheet')} was not used: the file is not a workbook.")
    return model.replace(notes=(*notes, *model.notes)) if notes else model


def _document(text: str, suffix: str, options: Options) -> Model:
    """The model of a text. A refused one may yet be links with odd names, or hold a Loopy link."""
    try:
        block, notes = markdown.unfenced(text, _is_diagram, _is_links)
        model = _text(block, suffix, options)
    except InputError:
        if loopy.is_linked_once(text):
            model, notes = loopy.parse_address(text), ["Text around the Loopy link was ignored."]
        else:
            with suppress(InputError):
                if links.is_as_written(text):
                    return links.parse(text, mixed_as_unknown=options.mixed_as_unknown)
            raise
    return model.replace(notes=(*notes, *model.notes)) if notes else model


def _sample(text: str) -> list[str]:
    """The first lines that hold more than a comment."""
    lines = (found[0].partition("#")[0].strip() for found in re.finditer(".+", text))
    return list(islice(filter(None, lines), _SAMPLE))


def _is_diagram(text: str) -> bool:
    return bool(dot.HEADER.match(text) or mermaid.HEADER.match(text))


def _is_links(text: str) -> bool:
    return bool(sample := _sample(text)) and links.looks_like_links(sample) and "(" not in sample[0]


def _text(text: str, suffix: str, options: Options) -> Model:
    if re.match(r"\s*(?:##|#>) ", text) and not _sample(text):  # R's output, as knitr shows it
        text = re.sub(r"(?m)^(?:##|#>) ?", "", text) if re.search(r"\d\n(?:##|#>)", text) else text
    if not (sample := _sample(text)):
        raise InputError("the file is empty" + (", apart from comments" if text.strip() else ""))
    if loopy.is_address(text):
        return loopy.parse_address(text)
    if _XML.match(text):
        return _xml(text, options)
    if _JSON.match(text) or (suffix == ".json" and any(map(_JSON_LINE.match, sample))):
        return _json(text, options)
    if dot.HEADER.match(text):
        return dot.parse(text, options)
    if mermaid.HEADER.match(text):
        return mermaid.parse(text, options)
    if suffix in (".m", ".py", ".mpl"):  # whose assignments look like TOML
        foreign.check_suffix(suffix)
    if _TOML.match(sample[0]) or (suffix == ".toml" and "=" in text):
        return native.parse(text, mixed_as_unknown=options.mixed_as_unknown)
    if not text.startswith(_OWN_TABLES):
        foreign.check_text(text, suffix)
    if markdown.has_table(text) and (tables := markdown.tables(text)):
        return sheets.model(tables, options)
    several_targets = suffix == ".sif" and all(map(_SIF_LINE.fullmatch, sample))
    if links.looks_like_links(sample) and not several_targets:
        return links.parse(text, mixed_as_unknown=options.mixed_as_unknown)
    try:
        grid = delimited.parse(text, as_model=True)
        is_sif = suffix == ".sif" and sif.fits(grid, named=True)
        return sif.parse(grid, options) if is_sif else table.parse(grid, options)
    except InputError:
        foreign.check_suffix(suffix)
        raise


def _xml(text: str, options: Options) -> Model:
    from loopan.formats import safe_xml

    if named := _FOREIGN_ROOT.match(text):  # which need not be well formed
        raise foreign.xml(named[1])
    _check_counts(text, ("<node ", "<concept>", "<concept "), ("<edge ", "<influence"))
    root = safe_xml.parse(text)
    match root.tag.lower():
        case "diagram":
            return dia.parse(root, options)
        case "mentalmodeler":
            return mental_modeler.parse_xml(root, options)
        case "graphml":
            return graphml.parse(root, options)
    raise foreign.xml(root.tag)


def _json(text: str, options: Options) -> Model:
    _check_counts(text, (), ('"from":', '"influence":'))
    escaped = "%22" in text and '"' not in text  # Loopy's data, cut out of a link
    if escaped and re.match(r"\s*\[\[\[", text):
        return loopy.parse_address(f"?data={text.strip()}")
    match data := fields.from_json(text):
        case {"concepts": _}:
            return mental_modeler.parse_json(data, options)
        case {"elements": _, "connections": _}:
            raise InputError("this is Kumu's JSON, which loopan does not read; export it as xlsx")
        case {"nodes": _}:
            return builder.parse(data, options)
        case [[] | [list(), *_], list(), *_]:
            return loopy.parse(data)
        case [[int() | float(), *_], *_]:
            return objects.parse(data, options)
    raise InputError("this JSON is not from Digraph Builder, Mental Modeler or Loopy")


def _check_counts(text: str, variables: tuple[str, ...], links: tuple[str, ...]) -> None:
    """Count the marks that stand once in each variable and link, before the text is parsed."""
    limits.check(sum(map(text.count, variables)), limits.VARIABLES, "variables")
    limits.check(max(map(text.count, links)), limits.LINKS, "links")
