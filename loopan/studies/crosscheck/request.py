"""What is to be cross-checked, and over which settings."""

import os
from pathlib import Path
from typing import Any, TypeGuard

from loopan import library, loading
from loopan.dynamics import reader
from loopan.dynamics.axes import Axis, Vary, axes
from loopan.dynamics.checks import count, located
from loopan.dynamics.reader import SHIPPED, SystemLike, Values
from loopan.dynamics.system import System
from loopan.errors import InputError, listing, unknown, whole_number
from loopan.files import PathLike
from loopan.formats import fields, source
from loopan.loading import ModelLike
from loopan.parameters import option
from loopan.studies.crosscheck.systems import SystemCrossCheck, check_system
from loopan.studies.crosscheck.webs import WebCrossCheck, check_webs

SETTINGS, WEB_DRAWS, MOST_DRAWS = 1000, 100, 100_000

_WHOLE_CATALOGUE = "catalogue"
_DEFENCES_AND_COSTS = {
    "tritrophic": "B1=0:0.95 B2=0:0.95 E1=0:5 E2=0:5 M1=0:5 M2=0:5 F2=0:0.95",
    "antipredator": "nu=0.05:1 CF=0:1 CM=0:3",
    "two-phenotype": "chi=0.001:1:log",
}


def crosscheck(
    subject: SystemLike | ModelLike = "tritrophic",
    *,
    preset: str | None = None,
    set: Values = None,
    vary: Vary | None = None,
    draws: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
) -> SystemCrossCheck | WebCrossCheck:
    """Hold the qualitative analysis against eigenvalues, bifurcations and trajectories.

    For an ODE system, the signed digraph of the Jacobian is judged at the equilibria of `draws`
    random settings of the ranges in `vary`, and its symbolic conditions are followed along each
    range through the Hopf points and folds. Shipped systems vary their defences and costs.

    A food web, a catalogue id or the whole ``catalogue`` gets `draws` sets of numbers through
    equations 1–3 of Garay-Narváez and Ramos-Jiliberto (2009). The Jacobian must have the
    digraph's signs, and a nudged trajectory must do what the symbolic conditions say.

    Parameters
    ----------
    subject : System, FoodWeb, Model, str or path
        A system without forcing, as for `loopan.ode.load`; a food web without drivers or further
        links; a catalogue id; or ``catalogue``.
    preset, set
        For a system, as in `loopan.ode.load`.
    vary : str, sequence of str, or mapping, optional
        For a system, any number of ranges, each as in `loopan.ode.bifurcations`.
    draws : int, optional
        By default 1,000 settings of a system, or 100 sets of numbers for each web.
    seed : int
        The same seed gives the same draws.
    workers, scheduler, store
        As in `loopan.ode.sweep`.

    Returns
    -------
    SystemCrossCheck or WebCrossCheck

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
    >>> found = crosscheck("antipredator", vary="nu=0.05:1", draws=10)
    >>> [(x.kind, x.condition, round(x.root, 6)) for x in found.crossings]
    [('hopf', 'Δ1', 0.674385)]
    >>> crosscheck("1I-4-D", draws=10).agrees
    True
    """
    seed = whole_number(seed, option("seed"), 0)
    draws = None if draws is None else count(draws, option("draws"), 1, MOST_DRAWS)
    where = {"workers": workers, "scheduler": scheduler, "store": store}
    name = subject if isinstance(subject, str) else ""
    if not _is_system(subject):
        given = {"preset": preset, "set": set, "vary": vary}
        if misplaced := [option(name) for name, value in given.items() if value]:
            raise InputError(f"only an ODE system takes {listing(misplaced)}, and this is a web")
        return check_webs(_models(subject, name), draws or WEB_DRAWS, seed, **where)
    system = reader.load(subject)
    presets = list(system.presets) if name == "tritrophic" and preset is None else [preset]
    system.using(preset)  # refuses what is no preset before it becomes a key
    systems = {x: system.using(x, set) for x in presets}
    ranges = _ranges(systems[presets[0]], vary, name)
    if draws and not ranges:
        raise InputError(
            f"{option('draws')} needs ranges to draw from: add {option('vary', 'NAME=LOW:HIGH')}"
        )
    return check_system(systems, ranges, (draws or SETTINGS) if ranges else 1, seed, **where)


def _is_system(subject: Any) -> TypeGuard[SystemLike]:
    if not isinstance(subject, str | os.PathLike):
        return isinstance(subject, System)
    if subject in SHIPPED:
        return True
    if Path(subject).suffix.lower() != ".toml" or not os.path.isfile(subject):
        return False
    with located(subject):
        tables = fields.from_toml(source.decode(source.contents(subject))[0])
    return bool({"equations", "parameters"} & tables.keys())


def _models(subject: Any, name: str) -> dict[str, Any]:
    if name == _WHOLE_CATALOGUE:
        return {id: library.model(id) for id in library.ids()}
    if name.replace("-", "").isalpha() and not os.path.exists(name):
        raise InputError(f"no such file, and {unknown('name', name, (*SHIPPED, _WHOLE_CATALOGUE))}")
    model = loading.load(subject)
    return {name or model.title or "the web": model}


def _ranges(system: System, vary: Vary | None, name: str) -> list[Axis]:
    """The ranges asked for, or else a shipped system's own, without parameters that were set."""
    if not vary:
        shipped = _DEFENCES_AND_COSTS.get(name, "").split()
        vary = [text for text in shipped if text.partition("=")[0] not in system.changes]
    if isinstance(vary, str):
        vary = [vary]
    each = [{key: span} for key, span in vary.items()] if hasattr(vary, "items") else vary
    found = [axes(system, one, [1])[0] for one in each]
    names = [axis.name for axis in found]
    if twice := [x for x in names if names.count(x) > 1]:
        raise InputError(f"{option('vary')} names {twice[0]} twice")
    return found
