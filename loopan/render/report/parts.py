"""The analyses that a report shows. One that is too large leaves its reason instead."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from loopan import counting, criteria, response, sampling, symbolic
from loopan.errors import LimitError, whole_number
from loopan.model import Model
from loopan.parameters import option
from loopan.sampling.tally import checked_draws

_LOWER_LEVELS = (4, 3, 2)
"""Where conditions stop, in order of preference, if those of all levels are too large."""


class Part(NamedTuple):
    """A section: its `result`, if any, and why it is missing or is less than was asked for."""

    title: str
    command: str
    result: Any
    refusal: str = ""


def analyse(
    model: Model, draws: int, seed: int, seconds: float | None, memory: float | None
) -> tuple[Part, Part, Part, Part]:
    """Stability, conditions, predictions and simulation. Bad options are refused beforehand."""
    counting.Budget(seconds=seconds, memory=memory)
    chance = {"draws": checked_draws(draws), "seed": whole_number(seed, option("seed"), 0)}
    budget = {"seconds": seconds, "memory": memory}
    return (
        _part("Stability", criteria.stability, model, budget),
        _conditions(model),
        _part("Predictions", response.press, model, budget),
        _part("Simulation", sampling.simulate, model, chance),
    )


def _part(title: str, analysis: Callable[..., Any], model: Model, options: dict[str, Any]) -> Part:
    part = partial(Part, title, f"loopan {analysis.__name__}")
    try:
        return part(analysis(model, **options))
    except LimitError as refusal:
        return part(None, str(refusal))


def _conditions(model: Model) -> Part:
    whole = _part("Conditions", symbolic.conditions, model, {})
    for up_to in _LOWER_LEVELS if whole.refusal else ():
        lower = _part("Conditions", symbolic.conditions, model, {"up_to": up_to})
        if not lower.refusal:
            return whole._replace(command=f"{whole.command} --up-to {up_to}", result=lower.result)
    return whole
