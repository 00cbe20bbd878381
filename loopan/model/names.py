"""Lists of names, checked."""

from collections import Counter
from collections.abc import Iterable

from loopan.errors import InputError

Names = str | Iterable[str]


def check_names(names: Names, kind: str) -> tuple[str, ...]:
    """`names` as a tuple of distinct, non-blank strings. A set is sorted, alike in every run."""
    if isinstance(names, set | frozenset):
        names = sorted(names, key=str)
    checked = (
        tuple(names) if isinstance(names, Iterable) and not isinstance(names, str) else (names,)
    )
    for name in checked:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"a {kind} needs a name in text, not {name!r}")
    if len(set(checked)) < len(checked):
        raise InputError(f"the {kind} {Counter(checked).most_common(1)[0][0]!r} is listed twice")
    return checked
