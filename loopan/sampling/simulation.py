"""Stability and responses at random link strengths."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Unpack

from loopan.errors import InputError
from loopan.files import PathLike
from loopan.loading import ModelLike, load, load_directed
from loopan.model import Model
from loopan.parameters import option
from loopan.result import Result
from loopan.sampling.drivers import Driver
from loopan.sampling.experiments import Observation
from loopan.sampling.kept_draws import KeptDraws, Source, check_file
from loopan.sampling.options import Settings, SimulationOptions, spelt_out
from loopan.sampling.plan import DRAWS, Plan  # noqa: F401
from loopan.sampling.shares import Share
from loopan.sampling.tally import Counts, Tally

if TYPE_CHECKING:
    import pandas as pd

    from loopan.response import CertainSigns

_MOST_VARIABLES_FOR_BOTH = 16  # beyond, rounding blurs the last determinants of unstable draws


class Response(NamedTuple):
    """The shares of the kept draws in which a variable rises, falls and does not change."""

    rises: Share
    falls: Share
    unchanged: Share

    @classmethod
    def of(cls, rises: int, falls: int, kept: int) -> "Response":
        """The shares that these counts stand for."""
        return cls(Share(rises, kept), Share(falls, kept), Share(kept - rises - falls, kept))


@dataclass(frozen=True, repr=False)
class Simulation(Result):
    """What random strengths gave. Every share is an estimate and carries its 95% interval.

    Parameters
    ----------
    model, seed, distribution, press, observations, negligible
        What was simulated, and how.
    stable : Share
        The stable draws among all.
    failed : mapping of str to Share
        The draws that fail criterion ``i`` and ``ii only``, which together are the unstable ones;
        and, for up to 16 variables, ``ii`` and ``i only``.
    matching : Share or None
        The stable draws that match the observations, if there are any to match.
    kept : int
        How many draws are stable and match the observations.
    rises, falls : tuple of tuple of int
        ``rises[i][j]``: in how many kept draws variable i rises when j is pressed upwards. A last
        column holds the response to `press`, if any. Empty where responses were not computed.
    causes : tuple of (str, int, Share)
        Variable, direction and likelihood of each single press, for observations without one.
    drivers, response_drivers : mapping of str to tuple of Driver
        With `explain`, the links that decide whether a draw is ``stable`` and ``matching``, and
        whether each variable rises under `press`.
    notes : tuple of str
        What was assumed.

    Examples
    --------
    >>> result = simulate("grass *-> hare; grass -* grass", press="hare", draws=100)
    >>> result.response("grass").falls.share, result.proved("grass")
    (1.0, -1)
    """

    model: Model
    seed: int
    distribution: str
    stable: Share
    failed: Mapping[str, Share]
    press: Mapping[str, float]
    observations: tuple[Observation, ...]
    matching: Share | None
    kept: int
    rises: tuple[tuple[int, ...], ...]
    falls: tuple[tuple[int, ...], ...]
    causes: tuple[tuple[str, int, Share], ...]
    drivers: Mapping[str, tuple[Driver, ...]]
    response_drivers: Mapping[str, tuple[Driver, ...]]
    notes: tuple[str, ...]
    negligible: float = 0.0
    _tally: Tally | None = field(default=None, compare=False)

    def response(self, affected: str, pressed: str | None = None) -> Response:
        """How `affected` responds when `pressed` is pressed upwards, or else to `press`."""
        self._check(pressed)
        i, j = self.model.index(affected), -1 if pressed is None else self.model.index(pressed)
        return Response.of(self.rises[i][j], self.falls[i][j], self.kept)

    def proved(self, affected: str, pressed: str | None = None) -> int | None:
        """The sign of that response if it is proved the same in every stable draw, or else None.

        A proof holds at all strengths, and however unknown and uncertain links turn out.
        """
        self._check(pressed)
        return self._proofs.sign(affected, self.press if pressed is None else {pressed: 1})

    def _check(self, pressed: str | None) -> None:
        if not self.rises:
            raise InputError(self.model.direction_doubt or "responses were not computed")
        if pressed is None and not self.press:
            raise InputError("no press was simulated; name the pressed variable")

    @cached_property
    def _proofs(self) -> "CertainSigns":
        from loopan.response import proved_signs

        links = self._tally.prior.drawn_links() if self._tally else self.model.links
        return proved_signs(Model(self.model.nodes, links))

    def kept_draws(self) -> "pd.DataFrame":
        """A row for each kept draw: the signed strength of each link, and then the responses.

        The responses are those to `press`, or else to each variable pressed upwards.
        """
        return self._table().frame()

    def _table(self) -> KeptDraws:
        if self._tally is None:
            raise InputError("only a result of simulate can give its draws")
        nodes = list(enumerate(self.model.nodes)) if self.rises else []
        if self.press:
            columns = {f"response of {x}": (i, len(nodes)) for i, x in nodes}
        else:
            columns = {f"response of {x} to {y}": (i, j) for j, y in nodes for i, x in nodes}
        return KeptDraws([Source(self.model.title, self._tally, self.kept, columns)])

    def __repr__(self) -> str:
        return f"<Simulation: {self.stable.count} of {self.stable.total} draws stable>"


@spelt_out
def simulate(
    model: ModelLike,
    *,
    press: Settings = (),
    explain: bool = False,
    responses: bool = True,
    save_draws: PathLike | None = None,
    **options: Unpack[SimulationOptions],
) -> Simulation:
    """Draw link strengths at random; count the stable draws and the signs of their responses.

    A draw is stable if every eigenvalue has a negative real part, and its responses are −A⁻¹.
    It is kept if it is stable and shows the responses in `observe`.

    Parameters
    ----------
    model : Model, path or str
        Anything that `load` reads.
    press : mapping, str or iterable of str
        Variables to press at once, as ``{"hare": +1}`` or ``"hare=+"``.
    explain : bool
        Rank the links that decide each outcome.
    responses : bool
        If false, count stability alone.
    save_draws : path, optional
        A CSV file for the strengths and responses of every kept draw.
    observe : mapping, str or iterable of str
        Responses to `press` that a draw must show. One may name its own press, as in
        ``"hare=- when lynx=+"``.
    draws : int, optional
        How many draws to make, at most: 10,000 by default, or 1,000 times `until`.
    until : int, optional
        Stop once this many draws are kept.
    seed : int
        The same seed gives the same draws.
    distribution : str
        Of the strengths: ``uniform``, ``weak``, ``moderate``, ``strong``, ``uniform_two_oom`` or
        ``beta(a,b)``. A link's own distribution and range come first.
    keep_strengths : bool
        Hold given strengths fixed.
    uncertain : {"sample", "present", "absent"}
        Whether uncertain links are in some draws, in all or in none.
    order : iterable of str
        Links from weaker to stronger, as in ``"a -> b < b -* a"``.
    io : bool
        Take the variables that no loop reaches as inputs, and those that reach none as outputs.
    negligible : float
        A response of smaller size counts as no change: in the shares, in matching observations,
        and in the kept draws.
    workers, scheduler, store : optional
        The number of cores, the address of a Dask cluster, and a file to resume from. None of
        them changes the result.

    Returns
    -------
    Simulation

    References
    ----------
    Raymond et al. (2011), Journal of Applied Ecology 48: 181–191.
    Melbourne-Thomas et al. (2012), Ecological Monographs 82: 505–519.

    Examples
    --------
    >>> result = simulate("grass *-> hare; hare *-> lynx; grass -* grass", draws=1000)
    >>> result.stable.share, result.response("hare", pressed="grass").unchanged.share
    (1.0, 1.0)
    """
    plan = Plan(options)
    check_file(save_draws, options["store"])
    directed = press or plan.observe or plan.order or explain or options["io"] or save_draws
    model = load_directed(model) if directed else load(model)
    if (press or plan.observe) and not responses:
        raise InputError(
            f"{option('press')} and {option('observe')} need responses; "
            f"leave out {option('responses', False)}"
        )
    doubt = model.direction_doubt
    tally = plan.tally(model, press, responses=responses and not doubt, explain=explain)
    (counts,) = plan.run([tally], {"command": "simulate", **tally.identity})
    notes = list(plan.notes(tally, counts))
    if responses and doubt:
        notes.append(f"No responses are given: {doubt}")
    result = summary(tally, counts, notes)
    if save_draws is not None:
        result._table().save(save_draws)
    return result


def summary(tally: Tally, counts: Counts, notes: Iterable[str]) -> Simulation:
    """The result that `counts` stand for."""
    model, experiments, splits = tally.model, tally.experiments, tally.splits
    draws, stable, kept = (int(counts[key]) for key in ("draws", "stable", "kept"))
    fails_i, both = int(counts["i"]), int(counts["both"])
    failed = {"i": fails_i, "ii only": draws - stable - fails_i}
    if len(model) <= _MOST_VARIABLES_FOR_BOTH:
        failed |= {"ii": failed["ii only"] + both, "i only": fails_i - both}
    columns = len(model) + bool(experiments.press)
    rises, falls = (
        tuple(tuple(row[:columns]) for row in counts[key].tolist()) if key in counts else ()
        for key in ("rises", "falls")
    )
    causes = [
        (name, way, Share(int(count), kept))
        for way, row in zip((1, -1), counts.get("causes", ()), strict=False)
        for name, count in zip(model.nodes, row, strict=True)
    ]
    drivers, response_drivers = {}, {}
    for outcome in ("stable", "matching"):
        if splits and f"{outcome} by link" in counts:
            drivers[outcome] = splits.drivers(counts[f"{outcome} by link"], 0)
    for i, name in enumerate(model.nodes):
        if splits and experiments.press and 0 < rises[i][-1] < kept:
            response_drivers[name] = splits.drivers(counts["rises by link"], i)
    return Simulation(
        model=model,
        seed=tally.seed,
        distribution=tally.prior.distribution,
        stable=Share(stable, draws),
        failed={name: Share(count, draws) for name, count in failed.items()},
        press=dict(experiments.press),
        observations=experiments.observations,
        matching=Share(kept, stable) if experiments.filters else None,
        kept=kept,
        rises=rises,
        falls=falls,
        causes=tuple(sorted(causes, key=lambda cause: -cause[2].count)),
        drivers=drivers,
        response_drivers=response_drivers,
        notes=tuple(notes),
        negligible=tally.negligible,
        _tally=tally,
    )
