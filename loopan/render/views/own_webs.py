"""The 2009 paper's conclusions on its own webs, for the tables and the census."""

from collections.abc import Iterator, Sequence
from typing import Any

from loopan.errors import listing
from loopan.render.document import Block, Heading, Inline, Items, Paragraph, Table
from loopan.studies.own_webs import MEASURES, Conclusion

CLAIMS = {
    "delay": "A delay destabilises",
    "suppression": "A side effect that suppresses a link destabilises",
    "enhancement": "A side effect that enhances a link stabilises",
    "both": "Both kinds of side effect together leave stability as it is",
    "specific-cue": "A cue for each predator (specific induction) stabilises",
    "specific-effect": "A defence that wards off only its inducer (specific response) stabilises",
}
_CHANGES = {"more": +1, "same": 0, "less": -1}


def finding(x: Conclusion) -> str:
    """Whether a conclusion holds, and the counts that say so."""
    more, same, less = (x.count("feedback", change) for change in _CHANGES.values())
    text = (
        f"{'it holds' if x.holds else 'it does not hold'}. Of {len(x.pairs)} pairs, the top "
        f"feedback grows more negative in {more}, less so in {less} and stays in {same}; "
        f"{x.count('verdict', +1)} gain the verdict S and {x.count('verdict', -1)} lose it."
    )
    if x.exceptions:
        named = (f"{p.after.id}{', as the paper reports' * p.as_published}" for p in x.exceptions)
        text += f" Against it by verdict: {listing(named)}."
    return text


def blocks(conclusions: Sequence[Conclusion]) -> Iterator[Block]:
    """A section on the conclusions, if there are any."""
    if not conclusions:
        return
    yield Heading("The paper's conclusions, on its own webs")
    yield Paragraph(
        "Each is tested on the pairs of models that differ in that one respect. The paper argues "
        "from the top feedback: the positive less the negative sets of loops that take in every "
        "variable. The more negative it is, the better for stability. `loopan census` asks "
        "whether the conclusions extend to other webs."
    )
    yield Items([f"{CLAIMS[x.name]}: {finding(x)}" for x in conclusions])
    rows: list[Sequence[Inline]] = [
        (x.name, pair.before.id, pair.after.id, *pair.changes.values())
        for x in conclusions
        for pair in x.pairs
    ]
    yield Table("conclusions", ("conclusion", "before", "after", *MEASURES), rows, shown=False)


def record(x: Conclusion) -> dict[str, Any]:
    """By each measure, how many pairs grow more stable, stay the same, and grow less so."""
    return {
        "conclusion": x.name,
        "holds": x.holds,
        "pairs": [[pair.before.id, pair.after.id] for pair in x.pairs],
        **{m: {word: x.count(m, change) for word, change in _CHANGES.items()} for m in MEASURES},
        "exceptions": [pair.after.id for pair in x.exceptions],
    }
