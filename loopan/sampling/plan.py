"""The options of a simulation, checked, and carried out on one model or several."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from functools import partial
from numbers import Real
from typing import Any

from loopan import running
from loopan.errors import InputError, listing, whole_number
from loopan.model import Model, boundary
from loopan.parameters import option
from loopan.sampling.experiments import Experiments, several
from loopan.sampling.options import Settings, SimulationOptions
from loopan.sampling.pattern import plain_lapack
from loopan.sampling.prior import Prior, check_treatment
from loopan.sampling.tally import MOST_DRAWS, Counts, Tally, checked_draws

DRAWS = 10_000
FEW = 100
"""Fewer kept draws than this earn a warning."""

_DRAWS_PER_KEPT = 1000


class Plan:
    """What to draw and where. `options` holds every key, as `spelt_out` leaves it."""

    def __init__(self, options: SimulationOptions) -> None:
        self._options = options
        until, draws = options["until"], options["draws"]
        self.until = None if until is None else checked_draws(until, "until")
        if draws is None:
            draws = min(self.until * _DRAWS_PER_KEPT, MOST_DRAWS) if self.until else DRAWS
        self.draws = checked_draws(draws)
        if self.until and self.until > self.draws:
            raise InputError(f"{option('until', until)} cannot be reached in {draws:,} draws")
        self.seed = whole_number(options["seed"], option("seed"), 0)
        self.negligible = _checked_size(options["negligible"])
        check_treatment(options["distribution"], options["uncertain"])
        self.observe, self.order = several(options["observe"]), several(options["order"])

    def tally(
        self,
        model: Model,
        press: Settings = (),
        others: Iterable[Mapping[str, float]] = (),
        *,
        responses: bool = True,
        explain: bool = False,
    ) -> Tally:
        """What counts the draws of `model`, and its responses to `press` and to the `others`."""
        options = self._options
        model = with_io(model) if options["io"] else model
        prior = Prior(
            model,
            options["distribution"],
            options["keep_strengths"],
            options["uncertain"],
            self.order,
        )
        return Tally(
            model,
            prior,
            Experiments(model, press, self.observe, others),
            draws=self.draws,
            seed=self.seed,
            responses=responses,
            explain=explain,
            negligible=self.negligible,
        )

    def run(self, tallies: Sequence[Tally], identity: Mapping[str, Any]) -> list[Counts]:
        """The counts of each tally. `identity` tells this run's store from any other."""
        options, until = self._options, self.until
        if until and len(tallies) > 1:
            if options["store"] is None:  # alone, each model stops as soon as it has enough
                return [self.run([tally], identity)[0] for tally in tallies]
            identity = {**identity, "in turns": True}
        most = max(len(tally.chunks) for tally in tallies)
        place = partial(_place, len(tallies), most, bool(until))
        each = f" for each of {len(tallies)} models" if len(tallies) > 1 else ""
        chunks = running.run(
            partial(_counts, tallies, place),
            range(most * len(tallies)),
            label=f"Drawing {'at most ' if until else ''}{self.draws:,} sets of strengths{each}",
            identity=identity,
            workers=options["workers"],
            scheduler=options["scheduler"],
            store=options["store"],
            threads=True,
        )
        totals: list[Counts] = [{} for _ in tallies]
        memory = tallies[0].remembering() if until else nullcontext()
        with plain_lapack(max(len(tally.model) for tally in tallies)), memory, closing(chunks):
            for task, counts in enumerate(chunks):
                k, chunk = place(task)
                if counts and not self._enough(totals[k]):
                    tallies[k].add(totals[k], chunk, counts, until)
                if until and all(map(self._enough, totals)):
                    break
        return totals

    def _enough(self, total: Counts) -> bool:
        return self.until is not None and int(total.get("kept", 0)) >= self.until

    def notes(self, tally: Tally, counts: Counts) -> Iterator[str]:
        """What the draws of one model assumed, and whether they were too few."""
        yield from tally.model.notes
        yield from tally.prior.notes()
        if self.negligible and "rises" in counts:
            yield f"A response smaller than {self.negligible:g} counts as no change."
        draws, kept, until = int(counts["draws"]), int(counts["kept"]), self.until
        if until and kept < until:
            needed = until * draws // max(kept, 1)
            advice = f" About {needed:,} are needed; raise {option('draws')}." if kept else ""
            yield f"Stopped after {draws:,} draws, with {kept:,} of the {until:,} wanted.{advice}"
        elif "rises" in counts and 0 < kept < FEW:
            advice = "" if until else f"; {option('until', 1000)} goes on until 1,000 are kept"
            yield f"The shares are rough: they rest on only {kept} draw{'s' * (kept > 1)}{advice}."


def _place(models: int, most: int, in_turns: bool, task: int) -> tuple[int, int]:
    """The model and the chunk of a task. Models go one after another, or else in turns."""
    return (task % models, task // models) if in_turns else divmod(task, most)


def _counts(
    tallies: Sequence[Tally], place: "partial[tuple[int, int]]", task: int
) -> dict[str, Any] | None:
    k, chunk = place(task)
    return tallies[k](chunk) if chunk in tallies[k].chunks else None


def _checked_size(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{option('negligible')} must be a number, 0 or more, not {value!r}")
    return float(value)


def with_io(model: Model) -> Model:
    """`model` with its inputs and outputs settled, and a note that says how."""
    inputs, outputs = boundary.inputs_and_outputs(model)
    apart = (*inputs, *outputs)
    note = f"Taken as inputs or outputs, with a self-effect of −1: {listing(apart)}."
    notes = (*model.notes, note if apart else boundary.NONE_FOUND)
    return boundary.settled(model, apart).replace(notes=notes)
