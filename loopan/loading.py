"""One door for everything that can stand for a model."""

import os
import re
from collections.abc import Mapping
from typing import Any

from loopan import formats, library
from loopan.errors import InputError
from loopan.model import FoodWeb, Model, compile_web

ModelLike = Any
"""A `Model` or `FoodWeb`, a catalogue id, a path, links as text, a graph, a matrix or a frame."""

_LINK = re.compile(r"[-−–](>|\*|<>)|[<>*][-−–]|^([^;]+) - \2(;|$)")
_FILE = re.compile(r"\.(toml|txt|[ct]sv|xlsx|json|dia|mmp|graphml)$", re.IGNORECASE)
_ID = re.compile(r"\d+[Il1]+[a-z]?-\w+(-\w+)?", re.IGNORECASE)  # I is easily misread


def load(
    source: ModelLike,
    *,
    rows: str | None = None,
    self_limit: bool = False,
    types: Mapping[str, str] | None = None,
    sheet: str | None = None,
    feeding: bool = False,
    mixed_as_unknown: bool = False,
    encoding: str | None = None,
) -> Model:
    """The model that `source` stands for.

    `source` is a catalogue id, a file in any format that loopan reads, links as text, a
    `FoodWeb`, a networkx graph, or a matrix (nested lists, numpy, sympy or pandas).
    `rows` declares a matrix's rows to be the ``affected`` variables or the ``source`` of the
    effects. `self_limit` adds a negative self-effect wherever there is none. `types` maps the
    link types of an edge list to arrows, and `sheet` picks a sheet of a workbook.

    >>> load("grass *-> hare; grass -* grass").matrix
    ((-1, -1), (1, 0))
    """
    if isinstance(source, Model):
        model = source
    elif isinstance(source, FoodWeb):
        model = compile_web(source)
    elif not isinstance(source, str | os.PathLike):
        model = formats.from_object(source, rows=rows, types=types)
    elif isinstance(source, str) and _ID.fullmatch(source) and not os.path.isfile(source):
        model = library.model(source)
    elif isinstance(source, os.PathLike) or os.path.exists(source):
        model = formats.read(source, rows=rows, types=types, sheet=sheet)
    elif _LINK.search(source) and not _FILE.search(source):
        model = formats.parse_links(source)
    else:
        raise InputError(
            f"no such file: {source!r}. A model is a file, a catalogue id such as 1I-2-D, "
            "or links such as 'grass *-> hare'"
        )
    return model.self_limited() if self_limit else model


def load_directed(source: ModelLike) -> Model:
    """`load`, for a result that would change if every link were reversed."""
    model = load(source)
    if model.direction_doubt:
        raise InputError(model.direction_doubt)
    return model
