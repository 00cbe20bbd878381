"""The wording of a status with its assumptions, and of a certificate, for several views."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from loopan.criteria import Certificate, Status
from loopan.criteria.certificates import Condition, Polynomial
from loopan.model import Model
from loopan.parameters import option
from loopan.render.document import Block, Formula, Items, Math, Paragraph
from loopan.render.formulas import cues_lowered

_CLAIMS = {
    Status.SIGN_STABLE: "sign stable, that is, stable at all strengths",
    Status.NEVER_STABLE: "never stable, whatever the strengths",
    Status.DEPENDENT: "dependent on strengths, that is, stable at some and unstable at others",
}
_MOST_TERMS_SHOWN = 24


def assuming(model: Model) -> str:
    """What a proof takes for granted about links that are more than a sign; empty if nothing."""
    present = any(link.uncertain or link.inclusion is not None for link in model.links)
    unknown = any(link.sign is None for link in model.links)
    taken = ["uncertain links taken as present"] * present
    taken += ["links of unknown sign left out"] * unknown
    return f"with {' and '.join(taken)}" if taken else ""


def claim(model: Model, status: Status, proved: bool = True) -> str:
    """The status as a sentence that holds its own assumptions."""
    words = assuming(model)
    only = "but only " * (status != Status.DEPENDENT)
    opening = f"Proved, {only}{words}" if words else "Proved"
    if proved:
        return f"{opening}: {_CLAIMS[status]}."
    return (
        f"{opening}: unstable at some strengths. No stable strengths are known, and no proof that "
        "there are none; loopan witnesses searches further."
    )


class _Spelling(NamedTuple):
    strength: Callable[[int, int], str]
    name: Callable[[str], str]
    power: str
    times: str
    plus: str
    minus: str

    def sum(self, terms: Iterable[tuple[int, Iterable[str]]]) -> str:
        text = ""
        for x, factors in terms:
            powers = [a if k == 1 else self.power.format(a, k) for a, k in Counter(factors).items()]
            product = self.times.join([str(abs(x))] * (abs(x) != 1 or not powers) + powers)
            sign = self.minus if x < 0 else self.plus
            text += f"{sign}{product}" if text else f"{sign.split()[-1] * (x < 0)}{product}"
        return text or "0"

    def polynomial(self, terms: Polynomial) -> str:
        return self.sum((x, (self.strength(*link) for link in links)) for x, links in terms)

    def condition(self, terms: Condition) -> str:
        return self.sum((x, map(self.name, names)) for x, names in terms)

    def identity(self, certificate: Certificate) -> str:
        parts = []
        for multiplier, condition in certificate.parts:
            factors = (
                (self.polynomial(multiplier), multiplier),
                (self.condition(condition), condition),
            )
            texts = [f"({text})" if len(terms) > 1 else text for text, terms in factors]
            parts.append(self.times.join(text for text in texts if text != "1"))
        return f"{self.plus.join(parts)} = {self.polynomial(certificate.total)}"


def _spellings(model: Model) -> tuple[_Spelling, _Spelling]:
    """Plain text and LaTeX. `formulas` does this for sympy, which a verdict must not load."""
    labels = model.labels
    text = _Spelling(
        lambda i, j: f"a({labels[i]},{labels[j]})",
        lambda name: name.replace("Delta", "Δ"),
        *("{}^{}", " ", " + ", " − "),
    )
    latex = _Spelling(
        lambda i, j: cues_lowered(f"a_{{{labels[i]},{labels[j]}}}"),
        lambda name: f"{name[:-1]}_{name[-1]}".replace("Delta", r"\Delta"),
        *("{}^{{{}}}", r"\,", r" \allowbreak + ", r" \allowbreak - "),
    )
    return text, latex


def certificate_blocks(certificate: Certificate | None, model: Model) -> Iterator[Block]:
    """The identity, why it is a proof, and what its symbols mean."""
    if certificate is None:
        return
    terms = len(certificate.total) + sum(len(multiplier) for multiplier, _ in certificate.parts)
    spellings = _spellings(model)
    required = [
        part
        for _, condition in certificate.parts
        for part in (", ", Math(*(f"{x.condition(condition)} > 0" for x in spellings)))
    ]
    opening = ("The certificate. A stable model would have ", *required[1:], ". But ")
    if terms > _MOST_TERMS_SHOWN:
        where = f"{option('format', 'json')} gives that identity, of {terms} terms"
        summed = "a sum of these, each times some strengths, has no positive term"
        yield Paragraph((*opening, f"{summed}. It was verified in integers; {where}."))
        return
    yield Paragraph(
        (*opening, "then the left side here would be positive, and the right never is:")
    )
    yield Formula(*(x.identity(certificate) for x in spellings))
    used = sorted({i for c in certificate.coefficients for _, links in c for i, _ in links})
    numbers = ", ".join(f"{model.labels[i]} is {model.nodes[i]}" for i in used)
    names = {name for _, condition in certificate.parts for _, term in condition for name in term}
    hurwitz = ", and Δ3 is the third Hurwitz determinant of the c's" * ("Delta3" in names)
    yield Paragraph(
        "This was verified in integers. a(i,j) is the strength of the effect of j on i, where "
        f"{numbers}. Each c is the feedback at its level with the sign reversed{hurwitz}:"
    )
    yield Items(
        [
            Math(*(f"{x.name(f'c{k}')} = {x.polynomial(c)}" for x in spellings))
            for k, c in enumerate(certificate.coefficients, 1)
            if f"c{k}" in names or hurwitz
        ]
    )


def certificate_record(certificate: Certificate | None) -> dict[str, Any] | None:
    """The identity as arithmetic that sympy reads, with variables counted from 1."""
    if certificate is None:
        return None
    python = _Spelling(lambda i, j: f"a_{i + 1}_{j + 1}", str, "{}**{}", "*", " + ", " - ")
    return {
        "parts": [
            {"multiplier": python.polynomial(multiplier), "positive": python.condition(condition)}
            for multiplier, condition in certificate.parts
        ],
        "total": python.polynomial(certificate.total),
        "coefficients": {
            f"c{k}": python.polynomial(c) for k, c in enumerate(certificate.coefficients, 1)
        },
    }
