"""The wording of the census."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby
from typing import Any

from loopan.errors import listing
from loopan.formats import native
from loopan.parameters import option
from loopan.render.document import Block, Document, Heading, Items, Paragraph, Table
from loopan.render.views import document, own_webs, record
from loopan.render.views.catalogue import description, diets, web_of
from loopan.studies.census import Census, Counterexample, Finding
from loopan.studies.own_webs import Conclusion

_REVERSAL = "Enhancing a link is better for stability than suppressing it"


@document.register
def _(result: Census) -> Document:
    webs = sum(x.webs for x in result.sizes)
    models = sum(sum(counts.values()) for x in result.sizes for counts in x.verdicts.values())
    own = {x.name: x for x in result.own_webs}
    overall = [x for x in result.findings if x.scope == "all"]
    blocks: list[Block] = [
        Paragraph(
            "Each conclusion of Garay-Narváez and Ramos-Jiliberto (2009) is tested on pairs of "
            "models that differ in that one respect: first on the paper's own webs, as it claims, "
            f"and then on all {webs:,} small webs, which it does not claim. These give {models:,} "
            "models with one defence and at most one side effect. Verdicts are rules of thumb."
        ),
        Items([_summary(x, list(found), own.get(x)) for x, found in groupby(overall, _subject)]),
        _verdict_table(result),
        _sizes_table(result),
        Heading("Smallest counterexamples"),
        Items([_counterexample(x, own.get(_subject(x))) for x in result.counterexamples])
        if result.counterexamples
        else Paragraph("There are none among these webs."),
        Heading("Simulation"),
        *_simulation(result),
    ]
    return Document(f"Census of food webs of up to {result.species} species", blocks)


def _subject(x: Finding | Counterexample) -> str:
    return x.conclusion.removesuffix("-delayed").removesuffix("-instantaneous")


def _summary(name: str, findings: Sequence[Finding], own: Conclusion | None) -> str:
    there = f" On the paper's webs: {own_webs.finding(own)}" if own else ""
    counted = "with an S" if own and own.expects == 0 else "that gain or lose the verdict S"
    shares = []
    for x in findings:
        timing = x.conclusion.removeprefix(name).replace("-", " ")
        decided = f"{x.agree + x.contradict:,}{timing} pairs"
        shares.append(f"{x.agree:,} ({x.holds:.1%}) of {decided}" if x.holds is not None else "")
    if not any(shares):
        beyond = f"no pair {counted.replace('gain or lose', 'gains or loses')}"
    else:
        beyond = f"true of {listing(filter(None, shares))} {counted}"
    return f"{own_webs.CLAIMS.get(name, _REVERSAL)}.{there} On all webs: {beyond}."


def _rounded(share: float | None) -> float | None:
    return None if share is None else round(share, 3)


def _verdict_table(result: Census) -> Table:
    return Table(
        "conclusions",
        ("conclusion", "scope", "pairs", "agree", "contradict", "both S", "both U", "holds"),
        [
            (
                *(x.conclusion, x.scope, x.pairs, x.agree, x.contradict),
                *(x.both_s, x.both_u, _rounded(x.holds)),
            )
            for x in result.findings
            if x.pairs
        ],
        caption="Pairs by verdict. Adjacent: any side effect shares a species with the defence.",
        index=2,
    )


def _sizes_table(result: Census) -> Table:
    return Table(
        "verdicts",
        ("species", "timing", "webs", "models", *result.sizes[0].verdicts["delayed"]),
        [
            (x.species, timing, x.webs, x.placements, *counts.values())
            for x in result.sizes
            for timing, counts in x.verdicts.items()
        ],
        caption="Models by verdict.",
        index=2,
    )


def _counterexample(x: Counterexample, own: Conclusion | None) -> str:
    before, after = web_of(x.before), web_of(x.after)
    text = f"{x.conclusion}: {diets(after)}"
    for number, (stage, web) in enumerate((("Before", before), ("After", after))):
        share = f", stable in {x.shares[number]:.0%} of draws" if x.shares else ""
        text += f" {stage} ({x.verdicts[number]}{share}): {description(web)}"
    for pair in own.exceptions if own else ():
        if pair.as_published and [cell.stability.model for cell in pair] == [x.before, x.after]:
            text += f" This is the paper's {pair.after.id}, an exception that it reports itself."
    return text


def _simulation(result: Census) -> Iterator[Block]:
    if not result.draws:
        yield Paragraph(
            f"Give {option('draws')} to test the conclusions and thresholds by simulation."
        )
        return
    yield Paragraph(
        f"Estimates from {result.draws:,} draws for each model, with strengths uniform on (0, 1) "
        f"and seed {result.seed}."
    )
    yield Table(
        "simulated",
        ("conclusion", "scope", "pairs", "share before", "share after", "agree", "contradict"),
        [
            (
                *(
                    x.conclusion,
                    x.scope,
                    x.pairs,
                    _rounded(x.share_before),
                    _rounded(x.share_after),
                ),
                *(x.simulated_agree, x.simulated_contradict),
            )
            for x in result.findings
            if x.pairs
        ],
        caption="Mean share of stable draws without and with the change, and the pairs whose "
        "shares do as the conclusion says or not. A change is over three standard errors.",
        index=2,
    )
    yield Table(
        "thresholds",
        ("rule", "pass", "fail", "share if pass", "share if fail", "accuracy", "balanced accuracy"),
        [
            (
                *(x.rule, x.passing, x.failing),
                *map(_rounded, (x.passing_share, x.failing_share, x.accuracy, x.balanced_accuracy)),
            )
            for x in result.thresholds
        ],
        caption="Each rule as a prediction that a model is stable in over half of its draws; a "
        "balanced accuracy of 0.5 is chance. Left out are models with no term at some level, "
        "which are never stable, and side effects that alter no link.",
    )


@record.register
def _(result: Census) -> dict[str, Any]:
    return {
        "species": result.species,
        "draws": result.draws,
        "seed": result.seed,
        "sizes": [asdict(x) for x in result.sizes],
        "findings": [asdict(x) | {"holds": x.holds} for x in result.findings],
        "own_webs": list(map(own_webs.record, result.own_webs)),
        "counterexamples": [
            {
                "conclusion": x.conclusion,
                "before": native.write(x.before),
                "after": native.write(x.after),
                "verdicts": x.verdicts,
                "shares": x.shares,
            }
            for x in result.counterexamples
        ],
        "thresholds": [
            asdict(x) | {"accuracy": x.accuracy, "balanced_accuracy": x.balanced_accuracy}
            for x in result.thresholds
        ],
    }
