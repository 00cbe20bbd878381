"""The claims of van Velzen, Thieser, Berendonk, Weitere and Gaedke (2018)."""

from collections.abc import Iterable

import numpy as np

from loopan.dynamics.cycles import cycle
from loopan.dynamics.lyapunov import lyapunov
from loopan.dynamics.statistics import Statistics, statistics
from loopan.studies.papers.paper import UNCHECKABLE, Checks, Finding, judged
from loopan.studies.papers.phenotype_figures import (
    BASE,
    COMPLEX,
    SIMPLE,
    end_of_antiphase,
    onset_of_synchrony,
)

CHECKS: Checks = Checks()

_LONG = 30_000
_IN_STEP = 0.999


def _runs(*rates: float) -> list[Statistics]:
    return [statistics(BASE.at(chi=chi).system) for chi in rates]


def _each(runs: Iterable[Statistics], part: str, name: str) -> list[float]:
    return [getattr(run.series[name], part) for run in runs]


@CHECKS.claim(3, "Rising exchange gives antiphase, then asymmetric, then synchronous cycles.")
def _three_regions() -> Finding:
    runs = [statistics(setting.system) for setting in SIMPLE.values()]
    synchrony = [run.synchrony["prey"] for run in runs]
    peaks = np.sort([_each(runs, "max", name) for name in ("P1", "P2")], axis=0)
    ratios = peaks[1] / peaks[0]
    evidence = (
        "At chi = 0.005, 0.05 and 0.5, prey synchrony is {synchrony}, and the phenotypes' peaks "
        "are in the ratios {ratios}. Region I ends after {end}, and III begins at {onset}."
    )
    bounds = {"end": end_of_antiphase(), "onset": onset_of_synchrony(BASE)}
    antiphase = synchrony[0] < 0 and ratios[0] < 1.01
    verdict = judged(antiphase, ratios[1] > 1.01, synchrony[2] > _IN_STEP)
    return verdict, evidence, {"synchrony": synchrony, "ratios": ratios, **bounds}


@CHECKS.claim(4, "In region I cycles shrink, the prey's CV changes little, the predators' falls.")
def _region_one() -> Finding:
    runs = _runs(0, 0.001, 0.018)
    peaks = _each(runs, "max", "P1")
    prey, predators = (_each(runs, "cv", level) for level in ("prey", "predators"))
    evidence = (
        "At chi = 0, 0.001 and 0.018, a phenotype peaks at {peaks}; the CV is {prey} for prey and "
        "{predators} for predators."
    )
    verdict = judged(*np.diff(peaks) < 0, max(prey) < 1.2 * min(prey), *np.diff(predators) < 0)
    return verdict, evidence, {"peaks": peaks, "prey": prey, "predators": predators}


@CHECKS.claim(4, "The predators' CV falls almost wholly because their mean rises.")
def _why_cv_falls() -> Finding:
    runs = _runs(0, 0.001, 0.018)

    def due_to_mean(name: str) -> float:
        means, cvs = (np.log(_each(runs, part, name)) for part in ("mean", "cv"))
        return (means[-1] - means[0]) / (cvs[0] - cvs[-1])

    shares = {"single": due_to_mean("C1"), "total": due_to_mean("predators")}
    evidence = (
        "From no exchange to the end of region I, the mean's share in the fall of log CV is "
        "{single} for one predator and {total} for their total; over 0.9 counts as almost wholly. "
        "At chi = 0, 0.001 and 0.018 the total's mean is {means}, and its SD {sds}."
    )
    means, sds = (_each(runs, part, "predators") for part in ("mean", "sd"))
    verdict = judged(*(share > 0.9 for share in shares.values()))
    return verdict, evidence, {"means": means, "sds": sds} | shares


@CHECKS.claim(4, "The CV of both totals climbs through region II.")
def _region_two() -> Finding:
    runs = _runs(0.018, 0.03, 0.05, 0.08)
    cvs = {level: _each(runs, "cv", level) for level in ("prey", "predators")}
    evidence = "At chi = 0.018, 0.03, 0.05 and 0.08: {prey} for prey, {predators} for predators."
    return judged(*(np.diff(list(cvs.values())) > 0).flat), evidence, cvs


@CHECKS.claim(4, "High exchange destabilises under all three mechanisms, though a little may not.")
def _consistently_destabilises() -> Finding:
    levels = "prey", "predators"
    runs = _runs(0, 0.001, 0.018, 0.5)
    cvs = {level: _each(runs, "cv", level) for level in levels}
    ratios = []
    for setting in BASE, BASE.at(alpha=10), BASE.at(theta=5):
        slow, fast = (statistics(setting.at(chi=chi).system) for chi in (0.005, 1))
        ratios.append(min(fast.series[x].cv / slow.series[x].cv for x in levels))
    evidence = (
        "From chi = 0.005 to 1, both totals' CVs are multiplied by at least {ratios} under "
        "non-adaptive, predator-avoidant (alpha = 10) and fitness-dependent (theta = 5) exchange. "
        "At chi = 0, 0.001, 0.018 and 0.5, the CV is {prey} for prey, {predators} for predators."
    )
    return judged(*np.greater(ratios, 1)), evidence, cvs | {"ratios": ratios}


@CHECKS.claim(5, "Fast exchange synchronises, and lowers mean biomass, at every K.")
def _fast_exchange() -> Finding:
    slow, fast = (
        [statistics(BASE.at(chi=chi, K=capacity).system) for capacity in (1, 1.5, 2, 3, 4)]
        for chi in (0.005, 1)
    )
    synchrony = min(run.synchrony[level] for run in fast for level in ("prey", "predators"))
    ratios = {
        level: np.divide(_each(fast, "mean", level), _each(slow, "mean", level))
        for level in ("prey", "predators")
    }
    evidence = (
        "At chi = 1 and K = 1, 1.5, 2, 3 and 4, synchrony is at least {synchrony}. As shares of "
        "those at chi = 0.005, the means are {prey} for prey and {predators} for predators."
    )
    verdict = judged(synchrony > _IN_STEP, *(np.less(list(ratios.values()), 1)).flat)
    return verdict, evidence, {"synchrony": synchrony, **ratios}


def _delays_synchrony(name: str, steepness: tuple[float, ...]) -> Finding:
    onsets = [onset_of_synchrony(BASE.at(**{name: value})) for value in (0, *steepness)]
    evidence = f"At {name} = {{steepness}}, synchrony begins at chi = {{onsets}}."
    return judged(*np.diff(onsets) > 0), evidence, {"steepness": [0, *steepness], "onsets": onsets}


@CHECKS.claim(6, "Predator-avoidant exchange delays synchrony, the more so when steep.")
def _avoidance_delays() -> Finding:
    return _delays_synchrony("alpha", (2, 5, 10))


@CHECKS.claim(7, "Fitness-dependent exchange delays synchrony, the more so when steep.")
def _fitness_delays() -> Finding:
    return _delays_synchrony("theta", (1, 2))


@CHECKS.claim(7, "Imperfect defence brings synchrony sooner.")
def _imperfect_defence() -> Finding:
    return UNCHECKABLE, "Its equations are in the supplement, which was not available.", {}


@CHECKS.claim(8, "Predator-avoidant exchange at chi = 0.04 can be chaotic.")
def _chaos() -> Finding:
    found = [lyapunov(COMPLEX["a"].at(alpha=x).system, time=_LONG) for x in (10, 45, 100)]
    evidence = (
        "The paper gives no alpha. At alpha = 10, 45 and 100 the estimated exponents are "
        "{exponents}."
    )
    exponents = [round(x.exponent, 4) + 0.0 for x in found]
    return judged(any(x.attractor == "chaos" for x in found)), evidence, {"exponents": exponents}


@CHECKS.claim(8, "At chi = 0.2 its oscillations are complex but regular.")
def _complex_cycle() -> Finding:
    found = cycle(COMPLEX["b"].system)
    peaks = len(found.peaks.get("P1", ()))
    evidence = "At alpha = 45 the period is {period}, with {peaks} peaks of P1."
    return judged(peaks > 1), evidence, {"period": found.period, "peaks": peaks}


@CHECKS.claim(8, "Fitness-dependent exchange at chi = 0.5 is nearly synchronous, with a lower CV.")
def _uneven_synchrony() -> Finding:
    runs = [statistics(setting.system) for setting in (COMPLEX["c"], SIMPLE["c"])]
    adaptive, diffusive = _each(runs, "cv", "prey")
    synchrony = runs[0].synchrony["predators"]
    evidence = (
        "At theta = 5 predator synchrony is {synchrony}, and the prey's CV {adaptive} against "
        "{diffusive} for non-adaptive exchange."
    )
    verdict = judged(0.9 < synchrony < _IN_STEP, adaptive < diffusive)
    return verdict, evidence, {"synchrony": synchrony, "adaptive": adaptive, "diffusive": diffusive}
