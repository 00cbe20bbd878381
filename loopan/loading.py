"""One door for everything that can stand for a model."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from loopan import formats, library
from loopan.errors import InputError
from loopan.formats.diagrams import loopy
from loopan.formats.draft import tells_of_feeding
from loopan.formats.options import Options, check_switch
from loopan.model import FoodWeb, Model, compile_web
from loopan.parameters import option


class _Graph(Protocol):
    """A networkx graph."""

    def is_directed(self) -> bool: ...


class _Array(Protocol):
    """A matrix of numpy, scipy or sympy, or a pandas frame."""

    @property
    def shape(self) -> Any: ...


ModelLike: TypeAlias = (
    Model | FoodWeb | str | os.PathLike[str] | _Graph | _Array | Sequence[Sequence[Any] | _Array]
)
"""A `Model` or `FoodWeb`, a catalogue id, a path, links as text, a graph, a matrix or a frame."""

_LINK = re.compile(r"[-−–](>|\*|<>)|[<>*][-−–]|[→⊣]| -[|o] |-\+>|^([^;]+) - \2(;|$)")
_FILE = re.compile(
    r"\.(toml|txt|[ct]sv|xlsx?|ods|json|dia|mmp|graphml|dot|gv|mmd|md|sif|loopy)$", re.IGNORECASE
)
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
    """The model that a file, a text or an object stands for.

    Parameters
    ----------
    source : ModelLike
        A file in any format that loopan reads, a catalogue id such as ``1I-2-D``, links as text,
        a Loopy share link (which is decoded, never fetched), a `Model` or `FoodWeb`, a networkx
        graph, or a matrix or edge list as nested lists, numpy, sympy or pandas.
    rows : {'affected', 'source', 'prey', 'predators'}, optional
        What the rows of a matrix are. By default they are the affected variables, or with
        `feeding` the prey, and a note says so.
    self_limit : bool
        Add a negative self-effect wherever there is none.
    types : mapping of str to str, optional
        The arrow that each link type or label means, as in ``{"grazing": "<-*"}``.
    sheet : str, optional
        The sheet of a workbook. By default it is the first that holds a model.
    feeding : bool
        The matrix or unsigned list says who eats whom, so each entry is a predator–prey pair.
    mixed_as_unknown : bool
        An effect that is listed with both signs has an unknown sign, and is not an error.
    encoding : str, optional
        The encoding of a text file. By default it is recognised, or guessed with a note.

    Returns
    -------
    Model
        Its `notes` say what was assumed or ignored.

    Raises
    ------
    InputError
        If the source cannot be read, or an option has a bad value, whatever the source.
    LimitError
        If the model is past a limit, such as 5,000 variables or 250,000 links.

    Examples
    --------
    >>> load("grass *-> hare; grass -* grass").matrix
    ((-1, -1), (1, 0))
    >>> load([[0, 1], [0, 0]], feeding=True, self_limit=True).matrix
    ((-1, -1), (1, -1))
    """
    check_switch(self_limit, "self_limit")
    model = _read(source, Options(rows, types, sheet, feeding, mixed_as_unknown, encoding))
    if feeding and not any(map(tells_of_feeding, model.notes)):
        note = f"{option('feeding')} was not used: the model already says what each link does."
        model = model.replace(notes=(*model.notes, note))
    return model.self_limited() if self_limit else model


def _read(source: ModelLike, options: Options) -> Model:
    if isinstance(source, Model):
        return source
    if isinstance(source, FoodWeb):
        return compile_web(source)
    if not isinstance(source, str | os.PathLike):
        kept = {
            key: getattr(options, key) for key in ("rows", "types", "feeding", "mixed_as_unknown")
        }
        return formats.from_object(source, **kept)
    if isinstance(source, str) and _ID.fullmatch(source) and not os.path.isfile(source):
        return library.model(source)
    if isinstance(source, os.PathLike) or os.path.exists(source):
        return formats.read(source, **vars(options))
    if loopy.is_address(source):
        return loopy.parse_address(source)
    if _LINK.search(source) and not _FILE.search(source):
        return formats.parse_text(source, options)
    raise InputError(
        f"no such file: {source!r}. A model is a file, a catalogue id such as 1I-2-D, "
        "or links such as 'grass *-> hare'"
    )


def titled(model: Model, source: object) -> Model:
    """`model`, with the name of its file as its title if it has none."""
    if model.title or not (isinstance(source, str | os.PathLike) and os.path.isfile(source)):
        return model
    return model.replace(title=Path(source).stem)


def load_directed(source: ModelLike) -> Model:
    """`load`, for a result that would change if every link were reversed."""
    model = load(source)
    if model.direction_doubt:
        raise InputError(model.direction_doubt)
    return model
