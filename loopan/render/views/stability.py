"""The wording of a verdict, and of what is certain."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

from loopan.criteria import Certainty, Criterion, Level, Stability, Status
from loopan.errors import listing
from loopan.parameters import option
from loopan.render.document import Block, Document, Inline, Items, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.proofs import assuming, certificate_blocks, certificate_record, claim

_LARGE_MODEL = 20
_SHORT_COUNT = 10**6
_LONGEST_TABLE = 10
_SMALLEST_WEIGHT = Fraction(1, 10**4)

_TERMS = (
    "Feedback at level k (F1, F2, …) adds up the ways in which separate loops cover k variables; "
    "a stable model has it negative. The Hurwitz determinants (Δ2, Δ3, …) set short loops against "
    "long ones; a stable model has them positive. A weight is the net count of terms over their "
    "number, from −1 to 1."
)

_MEANINGS = {
    "S": "passes both criteria, so is likely to be stable",
    "U_i": "fails criterion i, so is prone to run away through positive feedback",
    "U_ii": "fails criterion ii, so is prone to growing oscillations",
    "U_i,ii": "fails both criteria, so is prone to run away and to oscillate",
    "S or U_ii": "passes criterion i, for runaway; criterion ii, for oscillation, is undecided",
    "S or U_i": "passes criterion ii, for oscillation; criterion i, for runaway, is undecided",
    "U_i or U_i,ii": "fails criterion i, so is prone to run away; criterion ii is undecided",
    "U_ii or U_i,ii": "fails criterion ii, so is prone to oscillate; criterion i is undecided",
    "undecided": "the bounds settle neither criterion",
}
_CLASSES = {
    "I": "Class I: feedback is weakest at the highest level, and oscillation is the lesser risk.",
    "II": "Class II: a lower level of feedback, or oscillation, is at least part of the risk.",
    None: "The bounds do not settle the class.",
}
_OUTCOMES = {True: "passes", False: "fails", None: "undecided"}


def _title(result: Stability | Certainty) -> str:
    return f"Stability of {result.model.title}" if result.model.title else "Stability"


def _certain(proved: Certainty, *more: str) -> Paragraph:
    reason = proved.reason
    if proved.status == Status.DEPENDENT:
        reason = f"Why it can fail: {reason[0].lower()}{reason[1:]}"
    sentences = (claim(proved.model, proved.status, proved.proved), reason, *more, proved.advice)
    return Paragraph(" ".join(filter(None, sentences)))


@document.register
def _(result: Certainty) -> Document:
    proof = certificate_blocks(result.certificate, result.model)
    return Document(_title(result), [_certain(result), *proof])


@record.register
def _(result: Certainty) -> dict[str, Any]:
    return {
        "nodes": result.model.nodes,
        "status": result.status,
        "proved": result.proved,
        "assuming": assuming(result.model) or None,
        "reason": result.reason,
        "certificate": certificate_record(result.certificate),
        "block": result.block,
        "advice": result.advice or None,
    }


@document.register
def _(result: Stability) -> Document:
    dependent = result.status == Status.DEPENDENT
    equal = "stable" if result.stable_at_equal_strengths else "not stable"
    at_equal = [f"With all links equally strong it is {equal}."] if dependent else []
    model_class = result.model_class
    verdict = f"Verdict: {result.verdict} ({_MEANINGS[result.verdict]}), by rule of thumb."
    blocks: list[Block] = [
        _certain(result.certainty, *at_equal),
        Paragraph(f"{verdict} {_reconciled(result)}"),
        *certificate_blocks(result.certainty.certificate, result.model),
        Paragraph(_TERMS),
        Items(
            [
                _first_criterion(result),
                _second_criterion(result),
                _CLASSES[model_class] if dependent or not model_class else f"Class {model_class}.",
            ]
        ),
        *_tables(result),
        Paragraph(_caveats(result)),
    ]
    return Document(_title(result), blocks)


def _reconciled(result: Stability) -> str:
    """How the verdict is to be read beside the status."""
    passed, failed = result.verdict == "S", result.verdict.startswith("U")
    if result.status == Status.DEPENDENT:
        if not result.proved:
            return "It counts terms, and does not show that any strengths are stable."
        reading = "A U marks a risk, not a certain failure. " * failed
        reading += "An S is no guarantee. " * passed
        return f"{reading}loopan diagnose tells how often the model fails, and through which loops."
    if passed if result.status == Status.SIGN_STABLE else failed:
        return "It agrees with the proof."
    return "The proof overrides it."


def _caveats(result: Stability) -> str:
    size = len(result.model)
    large = "as large as this one" if size > _LARGE_MODEL else f"of over {_LARGE_MODEL} variables"
    return (
        "The verdict is no proof: a model that passes may still be unstable at many strengths, "
        "and one that fails may be stable nearly always. loopan simulate estimates how often. "
        f"Criterion ii says little about models {large}, where almost any positive determinant "
        "beats the reference."
    )


def _first_criterion(result: Stability) -> Inline:
    criterion = result.criterion_i
    assert criterion.level is not None
    level = result.feedback[criterion.level - 1]
    detail = ("the weight is ", _weight(level)) if level.bounds[1] else "there is no term"
    return _outcome("i (weighted feedback at most -1/2)", criterion, detail, result)


def _second_criterion(result: Stability) -> Inline:
    criterion = result.criterion_ii
    name = "ii (weighted determinants at least those of a food chain)"
    if criterion.level is None:
        return f"Criterion {name} holds: with fewer than three variables it compares no level."
    level = result.determinants[criterion.level - 1]
    standard = _weight(result.reference[criterion.level - 1])
    compared: Inline = ("the weight is ", _weight(level), " against ", standard)
    if len(result.model) > _LONGEST_TABLE:  # both weights are too near 0 to be read
        relation = {True: "at least", False: "below", None: "not told apart from"}[criterion.holds]
        sign = "negative" if level.net < 0 else "zero"
        compared = f"the weight is {relation} the chain's" if level.net > 0 else f"Δ is {sign}"
    return _outcome(name, criterion, compared if level.bounds[0] else "there is no term", result)


def _outcome(name: str, criterion: Criterion, detail: Inline, result: Stability) -> Inline:
    if criterion.holds:
        return (
            f"Criterion {name} holds. It is closest at level {criterion.level}, where ",
            detail,
            ".",
        )
    affected = [k for k, passes in criterion.passes.items() if passes is criterion.holds]
    outcome = "is undecided" if criterion.holds is None else "fails"
    if len(affected) == 1:
        where = f"level {criterion.level}, where "
    else:
        where = f"levels {_runs(affected)}. At level {criterion.level} "
    return (f"Criterion {name} {outcome} at {where}", detail, ".", _culprits(criterion, result))


def _runs(numbers: Sequence[int]) -> str:
    """Ascending numbers as prose, with runs shortened: ``2, 5–9 and 11``."""
    starts = [k for k in numbers if k - 1 not in numbers]
    ends = [k for k in numbers if k + 1 not in numbers]
    return listing(a if a == b else f"{a}–{b}" for a, b in zip(starts, ends, strict=True))


def _culprits(criterion: Criterion, result: Stability) -> str:
    if criterion.holds is not False or len(result.blocks) == 1:
        return ""
    if not criterion.blocks:
        return " No block is found to fail on its own: the failure comes from combining them."
    if criterion is result.criterion_ii and criterion.blocks == result.criterion_i.blocks:
        return f" It fails within the same block{'s' * (len(criterion.blocks) > 1)}."
    alone = [block[0] for block in criterion.blocks if len(block) == 1]
    groups = [f"the block of {listing(block, 4)}" for block in criterion.blocks if len(block) > 1]
    if alone:
        groups.append(f"the single variable{'s' * (len(alone) > 1)} {listing(alone, 4)}")
    return f" It fails within {'; '.join(groups)}."


def _weight(level: Level) -> Inline:
    """A weight in a sentence: as a fraction of counts while those are short."""
    low, high = level.weighted_bounds or (Fraction(0), Fraction(0))
    if level.net and max(-low, high) < _SMALLEST_WEIGHT:
        return f"just {'above' if level.net > 0 else 'below'} 0"
    if level.absolute is None:
        if min(abs(low), abs(high)) < _SMALLEST_WEIGHT:
            return "positive" if level.net > 0 else "negative" if level.net else "0"
        return f"a value in {_range(level.weighted_bounds)}"
    return f"{level.net}/{level.absolute}" if level.absolute < _SHORT_COUNT else level.weighted


def _range(bounds: Sequence[int | Fraction] | None) -> str:
    """Bounds to four digits, rounded outwards so that they still hold."""
    assert bounds is not None
    ends = []
    for bound, rounding in zip(bounds, (ROUND_FLOOR, ROUND_CEILING), strict=True):
        context = Context(prec=4, rounding=rounding)
        end = context.divide(Decimal(bound.numerator), bound.denominator)
        ends.append(f"{end if bound.denominator == 1 else end.normalize(context):g}")
    return f"[{ends[0]}, {ends[1]}]"


def _tables(result: Stability) -> list[Block]:
    feedback = _columns(result.feedback)
    feedback.append(("criterion i", _outcomes(result.criterion_i, result.feedback)))
    determinants = _columns(result.determinants)
    reference = _columns(result.reference)
    determinants.append(("reference", reference[2][1]))
    if len(reference) > 3:
        determinants.append(("bounds on reference", reference[4][1]))
    determinants.append(("criterion ii", _outcomes(result.criterion_ii, result.determinants)))
    tables = [
        _table("feedback", feedback, "Feedback: net value, number of terms, and their ratio."),
        _table("determinants", determinants, "Hurwitz determinants, against a straight chain."),
    ]
    if len(result.model) <= _LONGEST_TABLE:
        return [*tables]
    named = f"{option('table', 'feedback')} and {option('table', 'determinants')}"
    return [
        *(replace(table, shown=False) for table in tables),
        Paragraph(f"For all {len(result.model)} levels, use {named}."),
    ]


Column = tuple[Inline, Sequence[Inline]]


def _columns(levels: Sequence[Level]) -> list[Column]:
    columns: list[Column] = [
        ("net", [x.net for x in levels]),
        ("absolute", [x.absolute for x in levels]),
        ("weighted", [x.weighted for x in levels]),
    ]
    if any(x.absolute is None for x in levels):
        counts = [_range(x.bounds) if x.absolute is None else None for x in levels]
        weights = [_range(x.weighted_bounds) if x.absolute is None else None for x in levels]
        columns += [("bounds on absolute", counts), ("bounds on weighted", weights)]
    return columns


def _outcomes(criterion: Criterion, levels: Sequence[Level]) -> list[Inline]:
    passes = criterion.passes
    return [_OUTCOMES[passes[x.level]] if x.level in passes else None for x in levels]


def _table(name: str, columns: Sequence[Column], caption: str) -> Table:
    headings, cells = zip(*columns, strict=True)
    rows = [(k, *row) for k, row in enumerate(zip(*cells, strict=True), 1)]
    return Table(name, ("level", *headings), rows, caption=caption)


@record.register
def _(result: Stability) -> dict[str, Any]:
    return {
        "nodes": result.model.nodes,
        "verdict": result.verdict,
        "verdict_basis": "rule of thumb",
        "class": result.model_class,
        **record(result.certainty),
        "stable_at_equal_strengths": result.stable_at_equal_strengths,
        "criterion_i": _criterion_record(result.criterion_i),
        "criterion_ii": _criterion_record(result.criterion_ii),
        "blocks": result.blocks,
        "characteristic": result.characteristic,
        "feedback": [_level_record(x) for x in result.feedback],
        "determinants": [_level_record(x) for x in result.determinants],
        "reference": [_level_record(x) for x in result.reference],
        "caveats": _caveats(result),
    }


def _criterion_record(criterion: Criterion) -> dict[str, Any]:
    return {
        "holds": criterion.holds,
        "level": criterion.level,
        "failed": [k for k, passes in criterion.passes.items() if passes is False],
        "undecided": [k for k, passes in criterion.passes.items() if passes is None],
        "blocks": criterion.blocks,
    }


def _level_record(x: Level) -> dict[str, Any]:
    entry = {"level": x.level, "net": x.net, "absolute": x.absolute, "weighted": x.weighted}
    return entry | ({"bounds": x.bounds} if x.absolute is None else {})
