"""The claims of Ramos-Jiliberto, Mena-Lorca, Flores and Morales-Álvarez (2008)."""

import math

import numpy as np

from loopan.dynamics.cycles import cycle
from loopan.dynamics.equilibria import equilibria
from loopan.dynamics.lyapunov import lyapunov
from loopan.studies.papers.paper import (
    REPRODUCED,
    UNCHECKABLE,
    Checks,
    Finding,
    judged,
    judged_number,
)
from loopan.studies.papers.settings import Setting
from loopan.studies.papers.tritrophic_figures import BIOLOGICAL as BIO
from loopan.studies.papers.tritrophic_figures import MATHEMATICAL as MATH
from loopan.studies.papers.tritrophic_figures import ONE_PREY

CHECKS: Checks = Checks()

_LONG = 20_000
_GRID = 16
_NEGLIGIBLE = 0.001  # a cycle's exponent is estimated within this of 0
_BAND = ("stabilises", "destabilises")


def _exponent(setting: Setting) -> float:
    return lyapunov(setting.system, time=_LONG).exponent


def _leading(setting: Setting) -> float:
    """The largest real part of the eigenvalues, at the most stable interior equilibrium."""
    found = equilibria(setting.system).equilibria
    return min((x.eigenvalues[0].real for x in found), default=math.nan)


def _basal_first(onsets: list[float]) -> tuple[bool, bool]:
    """Whether B1 stabilises sooner than B2, and whether both must be large."""
    return onsets[0] < onsets[1], min(onsets) > 0.25


def _narrow(band: list[float]) -> bool:
    return 0 < band[1] - band[0] < 1


@CHECKS.claim(1, "Without defences, the mathematical parameters give chaos.")
def _chaos() -> Finding:
    found = lyapunov(MATH.system, time=_LONG)
    values = {"exponent": found.exponent, "error": found.error}
    return judged(found.attractor == "chaos"), "Estimated exponent {exponent} ± {error}.", values


@CHECKS.claim(2, "Basal defence stabilises, and its cost hardly matters.")
def _basal_defence() -> Finding:
    free, costly = (MATH.at(M1=cost).stabilised("B1") for cost in (0, 5))
    evidence = "Stable from B1 = {free} at no cost, and from {costly} at M1 = 5."
    return judged(abs(costly / free - 1) < 0.05), evidence, {"free": free, "costly": costly}


@CHECKS.claim(2, "Costs of the middle species stabilise, metabolic ones more than feeding ones.")
def _middle_costs() -> Finding:
    metabolic = [MATH.at(M2=cost).stabilised("B2") for cost in (0, 1.5, 5)]
    feeding = MATH.at(F2=0.6).stabilised("B2")
    free, low, high = metabolic
    evidence = "Stable from B2 = {metabolic} at M2 = 0, 1.5 and 5, and from {feeding} at F2 = 0.6."
    verdict = judged(high < low < free, feeding < free, low < feeding)
    return verdict, evidence, {"metabolic": metabolic, "feeding": feeding}


@CHECKS.claim(2, "At low cost, a growing E2 first stabilises and then destabilises.")
def _handling_band() -> Finding:
    settings = {"free": MATH, "metabolic": MATH.at(M2=0.5), "feeding": MATH.at(F2=0.3)}
    bands = {name: setting.changes("E2", *_BAND) for name, setting in settings.items()}
    evidence = (
        "The values of E2 that stabilise and destabilise are {free} at no cost, {metabolic} at "
        "M2 = 0.5, and {feeding} at F2 = 0.3."
    )
    return judged(*(low < high for low, high in bands.values())), evidence, bands


@CHECKS.claim(2, "In every case studied, defence moves the system away from chaos.")
def _away_from_chaos() -> Finding:
    planes = [MATH.sweep("lyapunov", names.split(), 8)["exponent"][1:] for names in ONE_PREY]
    settled = [int((exponents < -_NEGLIGIBLE).sum()) for exponents in planes]
    none, strong, weak = map(_exponent, (MATH, MATH.at(B1=0.6), MATH.at(E2=1)))
    evidence = (
        "Of {cells} defended cells in each of panels A to F, {settled} have a negative estimated "
        "exponent. It is {none} without defence, {strong} at B1 = 0.6 and {weak} at E2 = 1."
    )
    values = {"none": none, "strong": strong, "weak": weak}
    return judged(*settled), evidence, values | {"cells": planes[0].size, "settled": settled}


@CHECKS.claim(3, "Without defences, the biological parameters give a 2-cycle.")
def _two_cycle() -> Finding:
    found = cycle(BIO.system, transient=_LONG)
    peaks = [len(heights) for heights in found.peaks.values()]
    evidence = "Period {period}, with {peaks} peaks of x1, x2 and x3."
    return judged(max(peaks, default=0) == 2), evidence, {"period": found.period, "peaks": peaks}


@CHECKS.claim(4, "With the biological parameters less basal defence is needed, and costs help.")
def _less_is_needed() -> Finding:
    bio, mathematical = ([x.stabilised(name) for name in ("B1", "E1")] for x in (BIO, MATH))
    cost = BIO.stabilised("M1")
    evidence = (
        "B1 and E1 stabilise from {biological}, against {mathematical} with the mathematical "
        "parameters. The cost M1 alone does so from {cost}."
    )
    verdict = judged(*np.less(bio, mathematical), cost > 0)
    return verdict, evidence, {"biological": bio, "mathematical": mathematical, "cost": cost}


@CHECKS.claim(4, "With the biological parameters, middle-level defence must be strong and cheap.")
def _strong_and_cheap() -> Finding:
    bio, mathematical = (x.sweep("equilibria", ("B2", "M2"), _GRID) for x in (BIO, MATH))
    rows, columns = np.nonzero(bio["stable"])
    weakest = min((bio.axes[0].values[i] for i in rows), default=math.nan)
    dearest = max((bio.axes[1].values[j] for j in columns), default=math.nan)
    evidence = (
        "Of {cells} cells of B2 × M2, {biological} are stable, with B2 at least {weakest} and M2 "
        "at most {dearest}; with the mathematical parameters {mathematical} are."
    )
    counts = {"biological": len(rows), "mathematical": np.count_nonzero(mathematical["stable"])}
    values = {"cells": _GRID**2, **counts, "weakest": weakest, "dearest": dearest}
    return judged(weakest > 0.5, dearest < 1.5), evidence, values


@CHECKS.claim(4, "With one defended prey, all three species coexist in the cases analysed.")
def _coexistence() -> Finding:
    names = ("B1", "E1", "B2", "E2")
    lost = {str(x.preset): [x.extinct(name) for name in names] for x in (MATH, BIO)}
    evidence = (
        "The text does not give the ranges analysed. Along B1, E1, B2 and E2, x3 is lost at "
        "{mathematical} (mathematical) and at {biological} (biological)."
    )
    return REPRODUCED if np.isnan(list(lost.values())).all() else UNCHECKABLE, evidence, lost


@CHECKS.claim(4, "Defence by handling time stabilises more strongly than defence by attack rate.")
def _handling_against_attack() -> Finding:
    onsets = {str(x.preset): [x.stabilised(name) for name in ("E1", "B1")] for x in (MATH, BIO)}
    handling = [1 + pair[0] for pair in onsets.values()]
    attack = [1 / (1 - pair[1]) for pair in onsets.values()]
    evidence = (
        "E1 and B1 stabilise from {mathematical} (mathematical) and from {biological} "
        "(biological). On one scale, a full defence must multiply the handling time by "
        "{handling}, or divide the attack rate by {attack}."
    )
    values = onsets | {"handling": handling, "attack": attack}
    return judged(*np.less(handling, attack)), evidence, values


@CHECKS.claim(5, "At low cost the basal defence dominates, and only a large defence stabilises.")
def _basal_dominates() -> Finding:
    text, caption = (
        [MATH.at(M1=cost, M2=cost).stabilised(name) for name in ("B1", "B2")] for cost in (0.5, 1.5)
    )
    evidence = (
        "B1 and B2 stabilise from {text} at the text's costs of 0.5, and from {caption} at the "
        "caption's 1.5. The verdict goes by the text, and takes over 0.25 as large."
    )
    return judged(*_basal_first(text)), evidence, {"text": text, "caption": caption}


@CHECKS.claim(5, "E1 stabilises and then removes x3; E2 gives only a narrow stable band.")
def _handling_at_low_cost() -> Finding:
    setting = MATH.at(M1=0.5, M2=0.5)
    stable, lost = setting.changes("E1", "stabilises", "extinction")
    band = setting.changes("E2", *_BAND)
    evidence = "Stable from E1 = {stable}; x3 is lost at {lost}. The band's ends are E2 = {band}."
    values = {"stable": stable, "lost": lost, "band": band}
    return judged(stable < lost, _narrow(band)), evidence, values


@CHECKS.claim(6, "At high metabolic cost, the least defence by attack rate gives stability.")
def _stable_throughout() -> Finding:
    setting = MATH.at(M1=5, M2=5)
    stable = setting.sweep("equilibria", ("B1", "B2"), _GRID)["stable"] > 0
    onsets = [setting.stabilised(name) for name in ("B1", "B2")]
    evidence = "{stable} of {cells} cells are stable. B1 and B2 alone stabilise from {onsets}."
    values = {"stable": stable.sum(), "cells": stable.size, "onsets": onsets}
    return judged(stable.ravel()[1:].all(), *np.less(onsets, 0.01)), evidence, values


@CHECKS.claim(6, "At high metabolic cost, x3 is lost above E1 ≈ 2.9.")
def _lost_at_high_cost() -> Finding:
    lost = MATH.at(M1=5, M2=5).extinct("E1")
    return judged_number(round(lost, 1) == 2.9, lost, 2.9), "Lost at E1 = {lost}.", {"lost": lost}


@CHECKS.claim(6, "With a feeding cost, high costs give much the same picture as low ones.")
def _feeding_cost() -> Finding:
    settings = {
        "high": MATH.at(M1=5, F2=0.3),
        "metabolic": MATH.at(M1=0.5, M2=0.5),
        "feeding": MATH.at(M1=1.5, F2=0.6),
    }
    onsets = {key: [x.stabilised(name) for name in ("B1", "B2")] for key, x in settings.items()}
    stable, lost = settings["high"].changes("E1", "stabilises", "extinction")
    band = settings["high"].changes("E2", *_BAND)
    evidence = (
        "The tests are those of Fig. 5. B1 and B2 stabilise from {high} in Fig. 6C, from "
        "{metabolic} in Fig. 5A, and from {feeding} in Fig. 5C. In Fig. 6D, E1 stabilises from "
        "{stable} and removes x3 at {lost}, and the stable band of E2 has the ends {band}."
    )
    verdict = judged(*_basal_first(onsets["high"]), stable < lost, _narrow(band))
    return verdict, evidence, onsets | {"stable": stable, "lost": lost, "band": band}


@CHECKS.claim(7, "At low cost, a small defence is enough to stabilise the biological chain.")
def _slight_defence() -> Finding:
    setting = BIO.at(M1=1.5, M2=1.5)
    settings = setting, setting.at(B1=0.1), setting.at(E1=0.1)
    attractor, *defended = (str(lyapunov(x.system, time=_LONG).attractor) for x in settings)
    none, slight = map(_leading, settings[:2])
    evidence = (
        "From the usual start, the attractor without defence is: {attractor}. At B1 = 0.1 and at "
        "E1 = 0.1 it is: {defended}. The largest real part of the equilibrium's eigenvalues goes "
        "from {none} to {slight} at B1 = 0.1."
    )
    values = {"none": none, "slight": slight, "attractor": attractor, "defended": defended}
    changed = (x == "equilibrium" != attractor for x in defended)
    return judged(*changed), evidence, values


@CHECKS.claim(7, "The biological chain loses x3 at low E1, sooner than the mathematical one.")
def _lost_sooner() -> Finding:
    bio, other = ([x.at(M1=m, M2=m).extinct("E1") for m in (1.5, 5)] for x in (BIO, MATH))
    evidence = "At costs 1.5 and 5 it is lost at E1 = {biological}, against {mathematical}."
    values = {"biological": bio, "mathematical": other}
    return judged(*np.less(bio, 1), *np.less(bio, other)), evidence, values


@CHECKS.claim(7, "At high cost, x3 is lost at B1 ≈ 0.4.")
def _lost_by_attack_rate() -> Finding:
    lost = BIO.at(M1=5, M2=5).extinct("B1")
    return judged_number(round(lost, 1) == 0.4, lost, 0.4), "Lost at B1 = {lost}.", {"lost": lost}


@CHECKS.claim(7, "In all cases the exponent falls as the basal defence grows.")
def _exponent_falls() -> Finding:
    panels = [(cost, name) for cost in (1.5, 5) for name in ("B1", "E1")]
    ends = {
        letter: [_exponent(BIO.at(M1=cost, M2=cost, **{name: x})) for x in (0, 0.3)]
        for letter, (cost, name) in zip("ABCD", panels, strict=True)
    }
    leading = [_leading(BIO.at(M1=5, M2=5, B1=defence)) for defence in (0, 0.2, 0.4)]
    evidence = (
        "At a basal defence of 0 and 0.3 the estimated exponent is {A} in panel A, {B} in B, {C} "
        "in C and {D} in D. At the equilibrium of C it is {exponents} for B1 = 0, 0.2 and 0.4."
    )
    verdict = judged(*(defended < none - _NEGLIGIBLE for none, defended in ends.values()))
    rounded = {letter: [round(x, 3) + 0.0 for x in pair] for letter, pair in ends.items()}
    return verdict, evidence, rounded | {"exponents": leading}
