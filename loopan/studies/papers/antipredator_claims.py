"""The claims of Ramos-Jiliberto (2003)."""

import math

import numpy as np

from loopan.dynamics.equilibria import equilibria
from loopan.studies.papers.antipredator_figures import (
    COSTLY,
    CROWDED_PREY,
    FREE,
    HUNGRY_PREDATORS,
    HUNGRY_PREY,
    LEVELS,
    MODERATE,
    UNCROWDED,
)
from loopan.studies.papers.paper import UNCHECKABLE, Checks, Finding, judged, judged_number
from loopan.studies.papers.settings import Setting

CHECKS: Checks = Checks()


def _prey(setting: Setting) -> float:
    return next((x.state["X"] for x in equilibria(setting.system).equilibria), math.nan)


@CHECKS.claim(4, "A more effective defence (lower nu) stabilises, and raises the prey's density.")
def _defence() -> Finding:
    found = [setting.along("nu") for setting in LEVELS]
    points = [point for each in found for point in each.points]
    slopes = [np.diff(x.states["X"]) * np.diff(x.values) for each in found for x in each.branches]
    falling = sum(bool((slope <= 0).all()) for slope in slopes)
    evidence = (
        "Panel by panel, stability changes at nu = {hopf}; a rising nu destabilises at "
        "{destabilising} of these. The prey's density falls throughout on {falling} of "
        "{branches} branches."
    )
    destabilising = sum(x.effect == "destabilises" for x in points)
    verdict = judged(0 < destabilising == len(points), 0 < falling == len(slopes))
    values = {"hopf": [x.value for x in points], "falling": falling, "branches": len(slopes)}
    return verdict, evidence, values | {"destabilising": destabilising}


@CHECKS.claim(4, "Costs lower the prey's density.")
def _costs() -> Finding:
    costly, free = (_prey(x.at(nu=0.5)) for x in (COSTLY, FREE))
    evidence = "At nu = 0.5 it is {costly} with costs and {free} without."
    return judged(costly < free), evidence, {"costly": costly, "free": free}


@CHECKS.claim(4, "Competition stabilises.")
def _competition() -> Finding:
    hopf = [COSTLY.at(sX=level).changes("nu", "destabilises")[0] for level in (0, 1, 2)]
    evidence = "At sX = 0, 1 and 2, the equilibrium is stable up to nu = {hopf}."
    return judged(*np.diff(hopf) > 0), evidence, {"hopf": hopf}


@CHECKS.claim(6, "bX or bY above 0.01 ensures stability, the other being at its usual value.")
def _crowding_suffices() -> Finding:
    onsets = [COSTLY.stabilised(name) for name in ("bX", "bY")]
    alone = COSTLY.at(bY=0).over(bX="0.001:0.1").stabilised("bX")
    evidence = (
        "Without defence, bX and bY stabilise from {onsets}. With bY = 0, bX must pass {alone}."
    )
    return judged(*np.less(onsets, 0.01)), evidence, {"onsets": onsets, "alone": alone}


def _needed(name: str, published: float) -> Finding:
    """Whether less than `published` leaves some defence unstable, at the paper's one figure."""
    onset = COSTLY.stabilised(name)
    rounded = float(f"{onset:.1g}")
    evidence = f"Without defence, {name} stabilises from {{onset}}, or {{rounded}} to one figure."
    verdict = judged_number(rounded >= published, onset, published)
    return verdict, evidence, {"onset": onset, "rounded": rounded}


@CHECKS.claim(6, "sX above 3 is needed to assure stability.")
def _prey_competition_needed() -> Finding:
    return _needed("sX", 3)


@CHECKS.claim(6, "sY above 0.5 is needed to assure stability.")
def _predator_competition_needed() -> Finding:
    return _needed("sY", 0.5)


@CHECKS.claim(6, "Competition among prey stabilises more than competition among predators.")
def _prey_against_predators() -> Finding:
    prey, predators = (
        [COSTLY.stabilised(x) for x in pair] for pair in (("bX", "sX"), ("bY", "sY"))
    )
    evidence = (
        "It compares areas on axes whose scales the text does not give. bX and sX stabilise from "
        "{prey}; bY and sY from {predators}."
    )
    return UNCHECKABLE, evidence, {"prey": prey, "predators": predators}


@CHECKS.claim(7, "Without competition for fixed resources, the stable region shrinks.")
def _uncrowded() -> Finding:
    without, usual = ([x.stabilised(name) for name in ("sX", "sY")] for x in (UNCROWDED, COSTLY))
    evidence = "Without defence, sX and sY stabilise from {without}, against {usual}."
    return judged(*np.greater(without, usual)), evidence, {"without": without, "usual": usual}


@CHECKS.claim(8, "The metabolic cost can stabilise.")
def _metabolic_stabilises() -> Finding:
    onset = COSTLY.at(nu=MODERATE).stabilised("CM")
    return judged(onset > 0), "The CM that stabilises is {onset}.", {"onset": onset}


@CHECKS.claim(9, "The feeding cost can stabilise or destabilise, depending on competition.")
def _feeding_cost() -> Finding:
    stabilises = CROWDED_PREY.stabilised("CF")
    (destabilises,) = HUNGRY_PREY.changes("CF", "destabilises")
    evidence = (
        "The CF that stabilises at bY = 0.0019 is {stabilises}, and the CF that destabilises at "
        "bX = bY = 0, sX = 4.53 is {destabilises}."
    )
    values = {"stabilises": stabilises, "destabilises": destabilises}
    return judged(stabilises > 0, destabilises > 0), evidence, values


@CHECKS.claim(10, "The metabolic cost cannot destabilise a stable system.")
def _metabolic_never_destabilises() -> Finding:
    band = HUNGRY_PREDATORS.at(sY=0.846).changes("CM", "destabilises", "stabilises")
    found = not math.isnan(band[0])
    outcome = "is lost and regained at CM = {band}" if found else "is not lost as CM rises"
    evidence = f"At bX = bY = 0.0005 and sY = 0.846, stability {outcome}."
    return judged(not found), evidence, {"band": band}
