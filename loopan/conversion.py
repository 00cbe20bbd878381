"""Writing a model in another format."""

from dataclasses import dataclass, field
from pathlib import Path

from loopan.errors import InputError, listing, unknown
from loopan.files import PathLike, write_whole
from loopan.formats import writing
from loopan.loading import ModelLike, load_directed
from loopan.parameters import option


@dataclass(frozen=True)
class Conversion:
    """A model as the `text` of a file. Its `notes` say what the `format` cannot hold."""

    format: str
    text: str = field(repr=False)
    notes: tuple[str, ...]

    def __str__(self) -> str:
        return self.text


def convert(
    model: ModelLike, *, format: str | None = None, output: PathLike | None = None
) -> Conversion:
    """Write a model in another format.

    Parameters
    ----------
    model : ModelLike
        Anything that `load` takes.
    format : {'toml', 'qpress', 'builder', 'matrix', 'edges', 'graphml', 'dot'}, optional
        By default the suffix of `output` decides, and without one it is ``toml``.
    output : path, optional
        A file to write, whole or not at all.

    Returns
    -------
    Conversion
        The text, with a note on each thing that the format cannot hold.

    Examples
    --------
    >>> print(convert("grass -> hare; hare -* grass", format="qpress"), end="")
    grass *-> hare
    """
    format = _format_of(output) if format is None else format
    if format not in writing.TARGETS:
        raise unknown("format", format, writing.TARGETS)
    loaded = load_directed(model)
    text, losses = writing.write(loaded, format)
    if output is not None:
        write_whole(output, text)
    return Conversion(format, text, (*loaded.notes, *losses))


def _format_of(output: PathLike | None) -> str:
    suffix = Path(output or "").suffix.lower() or ".toml"
    for format, target in writing.TARGETS.items():
        if suffix in target.suffixes:
            return format
    raise InputError(
        f"{output}: no format that loopan writes has the suffix {suffix}; "
        f"choose a {option('format')} from {listing(writing.TARGETS)}"
    )
