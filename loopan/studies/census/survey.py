"""The census from start to end: enumerate, judge, and sum up."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from loopan import running
from loopan.errors import InputError, LimitError, whole_number
from loopan.files import PathLike, write_whole
from loopan.formats import native
from loopan.model.web import TIMINGS
from loopan.parameters import option
from loopan.result import Result
from loopan.studies.census import records
from loopan.studies.census.batch import VERDICTS
from loopan.studies.census.conclusions import Comparisons, Counterexample, Finding
from loopan.studies.census.thresholds import Predictions, Threshold
from loopan.studies.census.webs import MOST_SPECIES
from loopan.studies.own_webs import Conclusion
from loopan.studies.tables import tables

MOST_DRAWS = 100_000


@dataclass(frozen=True)
class Size:
    """The webs with one number of species."""

    species: int
    webs: int
    placements: int
    verdicts: Mapping[str, Mapping[str, int]]
    """How many placements get each verdict, by timing."""


@dataclass(frozen=True, repr=False)
class Census(Result):
    """The paper's conclusions and thresholds, tested on every small food web."""

    species: int
    draws: int
    seed: int
    sizes: tuple[Size, ...]
    findings: tuple[Finding, ...]
    counterexamples: tuple[Counterexample, ...]
    thresholds: tuple[Threshold, ...]
    """Empty if nothing was simulated."""
    notes: tuple[str, ...]

    @property
    def own_webs(self) -> tuple[Conclusion, ...]:
        """The same conclusions on the paper's own webs."""
        return tables().conclusions

    def __repr__(self) -> str:
        return f"<Census: {sum(x.webs for x in self.sizes)} webs of up to {self.species} species>"


def census(
    species: int = 5,
    *,
    draws: int = 0,
    seed: int = 0,
    counterexamples: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
) -> Census:
    """Test the conclusions of Garay-Narváez and Ramos-Jiliberto (2009) on every small food web.

    Every connected web of up to `species` species without feeding cycles gets every placement
    of one defence and at most one side effect, up to isomorphism, delayed and instantaneous.
    Further pairs test two side effects together, and more specific defences.

    Parameters
    ----------
    species : int
        The size of the largest webs, from 2 to 7.
    draws : int
        Also simulate each model, with this many random sets of strengths.
    seed : int
        Fixes the random numbers.
    counterexamples : path, optional
        A folder for the smallest counterexamples, as model files.
    workers, scheduler, store
        Where the work runs and is kept, as for `simulate`. None of them changes the result.

    Returns
    -------
    Census
        Its ``findings`` say how often each conclusion holds, and ``own_webs`` how it fares on
        the paper's own models.

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
    >>> [(size.webs, size.placements) for size in census(4).sizes]
    [(1, 1), (4, 27), (24, 569)]
    """
    species, draws, seed = _checked(species, draws, seed)
    identity = {"work": "census", "records": records.VERSION, "species": species, "draws": draws}
    tasks = list(records.tasks(species, draws))
    results = running.run(
        partial(records.record, draws=draws, seed=seed),
        tasks,
        label="Judging food webs",
        identity=identity | {"seed": seed if draws else None},
        workers=workers,
        scheduler=scheduler,
        store=store,
    )
    folder = None if counterexamples is None else _folder(counterexamples)
    comparisons, predictions = Comparisons(draws), Predictions(draws)
    totals: dict[int, Counter[Any]] = defaultdict(Counter)
    with closing(results):
        for task, stored in zip(tasks, results, strict=True):
            record = _arrays(records.completed(stored, task, draws, seed))
            totals[record["species"]].update(_counts(record))
            comparisons.add(record)
            for timing in TIMINGS if draws else ():
                predictions.add(record[timing])
    examples = tuple(comparisons.counterexamples())
    return Census(
        species,
        draws,
        seed,
        sizes=tuple(_size(*item) for item in totals.items()),
        findings=tuple(comparisons.findings()),
        counterexamples=examples,
        thresholds=tuple(predictions.thresholds()),
        notes=() if folder is None else (_write(examples, folder),),
    )


def _checked(species: int, draws: int, seed: int) -> tuple[int, int, int]:
    species = whole_number(species, option("species"), 2)
    draws, seed = whole_number(draws, option("draws"), 0), whole_number(seed, option("seed"), 0)
    if species > MOST_SPECIES:
        raise LimitError(
            f"{option('species', species)} is past the limit of {MOST_SPECIES}: 8 species already "
            "make 20 million webs. Judge larger webs one at a time, with loopan stability"
        )
    if draws > MOST_DRAWS:
        raise LimitError(
            f"{option('draws', draws)} is past the limit of {MOST_DRAWS:,} for each model of a "
            "census. Use fewer, and loopan simulate for a closer look at single models"
        )
    return species, draws, seed


def _arrays(part: Any) -> Any:
    """A record, or a part of one, with its columns as arrays."""
    if isinstance(part, dict):
        return {key: _arrays(value) for key, value in part.items()}
    if not isinstance(part, list):
        return part
    return list(map(_arrays, part)) if part and isinstance(part[0], dict) else np.array(part)


def _counts(record: Mapping[str, Any]) -> dict[Any, int]:
    counts: dict[Any, int] = {"webs": len(np.unique(record["web"])), "rows": len(record["web"])}
    for timing in TIMINGS:
        for code, verdict in enumerate(VERDICTS):
            counts[timing, verdict] = int((record[timing]["verdict"] == code).sum())
    return counts


def _size(species: int, total: Counter[Any]) -> Size:
    verdicts = {timing: {name: total[timing, name] for name in VERDICTS} for timing in TIMINGS}
    return Size(species, total["webs"], total["rows"], verdicts)


def _folder(path: PathLike) -> Path:
    """The folder, made before the work starts so that a bad path costs no time."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from error
    return Path(path)


def _write(examples: Iterable[Counterexample], folder: Path) -> str:
    files = {
        folder / f"{example.conclusion}-{stage}.toml": model
        for example in examples
        for stage, model in (("before", example.before), ("after", example.after))
    }
    for path, model in files.items():
        write_whole(path, native.write(model))
    return f"Wrote {len(files)} model files to {folder}."
