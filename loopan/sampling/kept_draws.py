"""The kept draws themselves, as a table: a row for each, with its strengths and responses.

A result holds only counts. Its draws are made again from the seed when they are asked for.
"""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from loopan.errors import InputError, LimitError
from loopan.files import PathLike, write_whole
from loopan.parameters import option
from loopan.sampling.arrays import Floats, Integers
from loopan.sampling.pattern import plain_lapack
from loopan.sampling.tally import Tally
from loopan.spreadsheet import as_text

if TYPE_CHECKING:
    import pandas as pd

MOST_CELLS = 10**8


class Source(NamedTuple):
    """The `kept` draws of one model, and the (variable, press) of each column of responses."""

    model: str
    tally: Tally
    kept: int
    responses: Mapping[str, tuple[int, int]]


class KeptDraws:
    """The table of one model or several. A model that lacks a column leaves it empty."""

    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources
        self._labels = ["model", "draw"] if len(sources) > 1 else ["draw"]
        links = [str(link) for source in sources for link in source.tally.model.links]
        responses = [name for source in sources for name in source.responses]
        self._columns = {name: k for k, name in enumerate(dict.fromkeys([*links, *responses]))}

    def _blocks(self) -> Iterator[tuple[str, Integers, Floats]]:
        for name, tally, count, responses in self._sources:
            own = [self._columns[x] for x in (*map(str, tally.model.links), *responses)]
            variables, presses = np.array(list(responses.values()), int).reshape(-1, 2).T
            with plain_lapack(len(tally.model)):
                for kept in tally.kept_draws(count):
                    values = np.full((len(kept.numbers), len(self._columns)), np.nan)
                    values[:, own] = np.hstack(
                        [kept.entries, kept.responses[:, variables, presses]]
                    )
                    yield name, kept.numbers, values + 0.0  # the sum turns −0.0 into 0.0

    def frame(self) -> "pd.DataFrame":
        """The whole table in memory."""
        import pandas as pd

        rows = sum(source.kept for source in self._sources)
        if rows * len(self._columns) > MOST_CELLS:
            raise LimitError(
                f"{rows:,} draws in {len(self._columns):,} columns are past the limit of "
                f"{MOST_CELLS:,} numbers in memory; {option('save_draws')} writes them to a file"
            )
        values, labels = np.empty((rows, len(self._columns))), list[tuple[str, int]]()
        for name, numbers, block in self._blocks():
            values[len(labels) : len(labels) + len(block)] = block
            labels += [(name, number) for number in numbers.tolist()]
        index = pd.MultiIndex.from_tuples(labels, names=["model", "draw"])
        frame = pd.DataFrame(values, index, list(self._columns))
        return frame if "model" in self._labels else frame.droplevel("model")

    def save(self, path: PathLike) -> None:
        """Write the table as CSV, a few rows at a time."""
        write_whole(path, self._text())

    def _text(self) -> Iterator[str]:
        yield _line([*self._labels, *self._columns]) + "\n"
        for name, numbers, block in self._blocks():
            start = _line([name]) + "," if "model" in self._labels else ""
            rows = zip(numbers.tolist(), block.tolist(), strict=True)
            lines = (",".join(map(repr, (number, *row))).replace("nan", "") for number, row in rows)
            yield "".join(f"{start}{line}\n" for line in lines)


def _line(texts: Sequence[str]) -> str:
    out = io.StringIO()
    csv.writer(out).writerow(map(as_text, texts))
    return out.getvalue().removesuffix("\r\n")


def check_file(path: PathLike | None, store: PathLike | None) -> None:
    """Refuse a bad place for the table before the work, which may be long."""
    if path is None:
        return
    file = Path(path)
    if file.suffix.lower() not in (".csv", ""):
        raise InputError(f"cannot write {file}: draws are saved as CSV, so end the name in .csv")
    if not file.parent.is_dir():
        raise InputError(f"cannot write {file}: there is no folder {file.parent}")
    if store is not None and Path(store).resolve() == file.resolve():
        raise InputError(f"{option('save_draws')} would replace the store; name another file")
