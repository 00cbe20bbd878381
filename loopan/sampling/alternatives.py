"""Several models side by side: their names, and whose note or error is whose."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext

from loopan.errors import InputError, listing
from loopan.formats.draft import at
from loopan.loading import ModelLike, load_directed
from loopan.model import Model


def loaded(sources: Sequence[ModelLike], function: str) -> list[Model]:
    """The models that were passed, one by one, to `function`."""
    lone = sources[0] if len(sources) == 1 else None
    if isinstance(lone, list | tuple) and all(
        isinstance(x, str | os.PathLike | Model) for x in lone
    ):
        raise InputError(
            f"give the models one by one, as in {function}(first, second) or {function}(*models)"
        )
    return [load_directed(source) for source in sources]


def by_name(models: Sequence[Model]) -> dict[str, Model]:
    """Models by their titles, or by position where a title is missing or shared."""
    titles = [model.title for model in models]
    places = [f"model {k}" for k in range(1, len(models) + 1)]
    names = [x if x and titles.count(x) == 1 else k for x, k in zip(titles, places, strict=True)]
    return dict(zip(names if len(set(names)) == len(names) else places, models, strict=True))


def blaming(name: str, several: bool) -> AbstractContextManager[None]:
    """Name the model in any error meanwhile, if it is one of several."""
    return at(name) if several else nullcontext()


def merged(notes: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """The notes of each model, each once: first those of all, then those that name their models."""
    owners: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in dict.fromkeys(own):
            owners.setdefault(note, []).append(name)
    yield from (note for note, names in owners.items() if len(names) == len(notes))
    yield from (f"{listing(x)}: {note}" for note, x in owners.items() if len(x) < len(notes))
