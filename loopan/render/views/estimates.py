"""The wording that results of random draws share: intervals, presses and observations."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from loopan.errors import listing
from loopan.render.document import Inline
from loopan.sampling.distributions import shape
from loopan.sampling.experiments import Observation
from loopan.sampling.shares import Share
from loopan.sampling.simulation import Response, Simulation

if TYPE_CHECKING:
    from loopan.diagnosis.results import Diagnosis

INTERVAL = ("95% low", "95% high")
SHARES = tuple(f"{way}{end}" for way in Response._fields for end in ("", " low", " high"))
PROVED = "at all strengths that are stable, however uncertain links and unknown signs turn out"

_VERBS = {1: "rises", -1: "falls", 0: "does not change"}
_INFINITIVES = {1: "to rise", -1: "to fall", 0: "not to change"}
_LIKELY = 80  # per cent of the draws


class Grade(NamedTuple):
    """How sure a response is: a `sign` that is proved or only `likely`, or None if unclear."""

    sign: int | None
    likely: bool = False

    def __str__(self) -> str:
        if self.sign is None:
            return "Unclear"
        return f"{'Likely' if self.likely else 'Proved'} {_INFINITIVES[self.sign]}"


_GRADES = (Grade(1), Grade(-1), *(Grade(x, True) for x in (1, -1, 0)), Grade(None), Grade(0))


class Answer(NamedTuple):
    """How one variable responds to one press: the shares, and the sign if it is proved."""

    response: Response
    proved: int | None

    @property
    def commonest(self) -> tuple[int, Share]:
        """The sign that most draws have, and its share."""
        return max(zip((1, -1, 0), self.response, strict=True), key=lambda x: x[1].count)

    @property
    def way(self) -> str:
        """That sign, by the name of its share."""
        return Response._fields[(1, -1, 0).index(self.commonest[0])]

    @property
    def commonest_is_proved(self) -> bool:
        """Not so where a proved rise or fall is mostly too small to count."""
        return self.proved == self.commonest[0]

    @property
    def qualifier(self) -> str:
        """What follows a variable's name under its `grade`: `` (85%)``, or nothing."""
        if self.grade.likely:
            return f" ({percent(self.commonest[1])}%)"
        small = self.response.unchanged
        return f" (negligibly in {percent(small)}%)" if self.proved and small.count else ""

    @property
    def grade(self) -> Grade:
        """The sign if it is proved or likely."""
        sign, share = self.commonest
        if self.proved is None and percent(share) >= _LIKELY and share.low > 0.5:
            return Grade(sign, likely=True)
        return Grade(self.proved)


def is_exact(answer: Answer, negligible: float) -> bool:
    """Whether the shares are known without error. A proved sign may still be of negligible size."""
    return answer.proved == 0 or (answer.proved is not None and not negligible)


def percent(share: Share) -> int:
    """A share in per cent, where 0 means no draw and 100 every draw."""
    rounded = round(100 * share.share)
    return min(max(rounded, 1), 99) if 0 < share.count < share.total else rounded


def estimate(share: Share) -> str:
    """A share in per cent, with two digits of its interval's width."""
    digits = max(1 - math.floor(math.log10(100 * (share.high - share.low))), 0)
    value, low, high = (f"{100 * x:.{digits}f}%" for x in (share.share, share.low, share.high))
    return f"{value} (95% interval {low} to {high})"


def interval(share: Share) -> str:
    """The 95% interval in whole per cent, rounded outwards."""
    return f"{math.floor(100 * share.low)}–{math.ceil(100 * share.high)}"


def graded(answers: Mapping[str, Answer]) -> dict[Grade, list[str]]:
    """The variables of each grade that occurs, from the surest to the least sure."""
    names = {grade: [x for x in answers if answers[x].grade == grade] for grade in _GRADES}
    return {grade: found for grade, found in names.items() if found}


def outlook(answers: Mapping[str, Answer]) -> str:
    """The responses to one press in words."""
    return " ".join(
        f"{grade}: {listing((x + answers[x].qualifier for x in names), 8)}."
        for grade, names in graded(answers).items()
    )


def outlook_key() -> str:
    """What the words of `outlook` mean."""
    return (
        f"A proved sign holds {PROVED}. Likely is a rule of thumb: in at least {_LIKELY}% of the "
        "draws, and clearly in more than half."
    )


def kept_words(result: Simulation) -> str:
    """The draws that responses rest on: ``25 stable draws``."""
    kind = "stable, matching" if result.matching else "stable"
    return f"{result.kept:,} {kind} draw{'s' * (result.kept != 1)}"


def basis(result: "Simulation | Diagnosis") -> str:
    """How strengths were drawn."""
    law = shape(result.distribution).formula
    how = "uniformly between 0 and 1" if result.distribution == "uniform" else f"from {law}"
    return f"Strengths are drawn {how} unless a link says otherwise; the seed is {result.seed}."


def response_cells(response: Response) -> list[Inline]:
    """The cells under `SHARES`."""
    return [cell for share in response for cell in cells(share)]


def response_record(response: Response) -> dict[str, Any]:
    """The three shares, for scripts."""
    return {way: share_record(share) for way, share in response._asdict().items()}


def cells(share: Share) -> list[Inline]:
    """A share and its interval, to the digits that so many draws can support."""
    digits = max(3, len(str(share.total - 1)))
    values = share.share, share.low, share.high
    return [round(value, digits) if share.total else None for value in values]


def share_record(share: Share) -> dict[str, Any]:
    """A share and its interval, for scripts."""
    return {key: getattr(share, key) for key in ("share", "low", "high", "count", "total")}


def press_words(press: Iterable[tuple[str, float]]) -> str:
    """A press in words: ``hare is pressed up and lynx is pressed down by 2``."""
    return listing(
        f"{name} is pressed {'up' if amount > 0 else 'down'}"
        + ("" if abs(amount) == 1 else f" by {abs(amount):g}")
        for name, amount in press
    )


def observed_words(observations: Sequence[Observation]) -> str:
    """Observations in words, grouped by their presses."""
    return "; ".join(
        listing(f"{x.variable} {_VERBS[x.sign]}" for x in observations if x.press == press)
        + (f" when {press_words(press)}" if press else "")
        for press in dict.fromkeys(x.press for x in observations)
    )


def observed_record(observations: Sequence[Observation]) -> list[dict[str, Any]]:
    """Observations, for scripts."""
    return [{"variable": x.variable, "sign": x.sign, "press": dict(x.press)} for x in observations]
