"""What the labels of a matrix say: its names, the order of its columns, and its orientation."""

import re
from collections.abc import Callable, Sequence

from loopan.errors import InputError, listing
from loopan.formats.draft import identity
from loopan.model.names import check_names

Labels = Sequence[str]

_ROWS_BY_CORNER = {
    "affected source": "affected",
    "target source": "affected",
    "to from": "affected",
    "source affected": "source",
    "source target": "source",
    "from to": "source",
}


def rows_stated(corner: str) -> str | None:
    """What the rows are, if the corner says so, as ``from/to`` does."""
    return _ROWS_BY_CORNER.get(" ".join(re.findall("[a-z]+", corner.lower())))


def feeders_stated(corner: str) -> str | None:
    """What the rows of a feeding matrix are, if the corner says so, as ``predator`` does."""
    words = re.findall("predator|consumer|prey|resource", corner.lower())
    if len(words) != 2 and corner.lower().removesuffix("s") not in words:
        return None
    return "prey" if words[0] in ("prey", "resource") else "predators"


def only_count(labels: Labels) -> bool:
    """Whether `labels` are those that R and pandas make up: 0, 1, … or 1, 2, … or V1, V2, …"""
    return any(
        all(label == f"{prefix}{i}" for i, label in enumerate(labels, start))
        for prefix, start in (("", 0), ("", 1), ("V", 1), ("X", 1))
    )


def check(header: Labels | None, side: Labels | None) -> None:
    """Refuse a blank or repeated label."""
    for labels, kind in ((header, "column"), (side, "row")):
        if labels and "" in labels:
            raise InputError(f"{kind} {labels.index('') + 1} of the matrix has no label")
        check_names(labels or (), kind)


def respelt(header: Labels, side: Labels) -> list[str]:
    """`header`, with the spelling of `side` wherever they differ only in case, or as R mangles."""
    exact = set(side)
    unmatched = exact - set(header)
    loose = {identity(_as_in_r(x).replace("_", ".")): x for x in side if x in unmatched}
    return [
        x if x in exact else loose.get(identity(_as_in_r(x).replace("_", ".")), x) for x in header
    ]


def matched(header: Labels | None, side: Labels | None, size: int) -> tuple[Labels, Sequence[int]]:
    """The names of the variables in the order of the rows, and the column of each."""
    check(header, side)
    if header is None or side is None:
        return header or side or [f"x{i + 1}" for i in range(size)], range(size)
    for key in _LOOSER_AND_LOOSER:
        columns = {key(label): column for column, label in enumerate(header)}
        if len(columns) == size and columns.keys() == set(map(key, side)):
            return side, [columns[key(label)] for label in side]
    if not set(header) & set(side) and (only_count(side) or only_count(header)):
        return header if only_count(side) else side, range(size)
    raise InputError(f"the rows and columns name different variables: {difference(header, side)}")


def difference(header: Labels, side: Labels) -> str:
    """The labels that stand on one side only, in words."""
    parts = []
    for kind, own, other in (("column", header, side), ("row", side, header)):
        known = set(map(_as_in_r, other))
        if alone := [label for label in own if _as_in_r(label) not in known]:
            parts.append(f"only a {kind} for {listing(map(repr, alone), 5)}")
    return "; ".join(parts)


def _as_in_r(label: str) -> str:
    """`label` as R's ``make.names`` spells it."""
    return re.sub(r"[^\w.]", ".", label if re.match(r"[^\W\d_]|\.(?!\d)", label) else f"X{label}")


def _letters(label: str) -> str:
    return re.sub(r"[\W_]", "", _as_in_r(label)).casefold()


_LOOSER_AND_LOOSER: tuple[Callable[[str], str], ...] = (
    str,
    str.casefold,
    _as_in_r,
    _letters,
    lambda label: re.sub("[^a-z0-9]", "", _letters(label)),
)
