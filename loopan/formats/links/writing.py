"""From a model to QPress text."""

import re
from contextlib import suppress

from loopan.errors import LoopanError
from loopan.formats import qpress
from loopan.formats.links import reading
from loopan.model import Model

_PLAIN = re.compile(r"[^\W\d]\w*")


def write(model: Model) -> str:
    """`model` in the notation.

    A line such as ``a - a`` declares a variable that has no links, or whose name could be taken
    for more than a name.
    """
    linked = {end for link in model.links for end in (link.source, link.target)}
    lines = list(qpress.lines(model.links))
    odd = {name for name in linked if not _PLAIN.fullmatch(name)}
    if odd and _keeps_names(lines, linked):
        odd = set()
    lines += [f"{name} - {name}" for name in model.nodes if name in odd or name not in linked]
    return "".join(f"{line}\n" for line in lines)


def _keeps_names(lines: list[str], names: set[str]) -> bool:
    with suppress(LoopanError):
        again = reading.parse("\n".join(lines))
        return set(again.nodes) == names and not any("Labels" in note for note in again.notes)
    return False
