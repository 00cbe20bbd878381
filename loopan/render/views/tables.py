"""Tables 1–3 in the paper's layout, and how they compare with it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from loopan.criteria import Status
from loopan.errors import listing
from loopan.render import to_dict, views
from loopan.render.document import (
    Block,
    Bold,
    Document,
    Heading,
    Inline,
    Items,
    Math,
    Paragraph,
    Stack,
    Table,
)
from loopan.render.views import own_webs
from loopan.render.views.catalogue import SECTIONS, diets, modifications, notation, web_of
from loopan.studies.tables import Cell, Tables

_TITLES = {"1": "Three species", "2": "Four species", "3": "Five and six species"}
_TIMINGS = {"D": "Delayed", "I": "Instantaneous"}
_MARKS = {True: "", False: " ≠", None: " ?"}
_AGREEMENT = {True: "agrees", False: "disagrees", None: "no legible published verdict"}


@views.document.register
def _document(result: Tables) -> Document:
    cells = list(result.models.values())
    blocks: list[Block] = [_listing(cells), Paragraph(_key(cells))]
    for number, title in _TITLES.items():
        sections = [x for x in SECTIONS if x[0] == number and f"{x}-1-D" in result.models]
        if sections:
            blocks.append(Heading(f"Table {number}. {title}"))
            blocks += [_section(x, [c for c in cells if c.place.section == x]) for x in sections]
    blocks += [*_agreement(cells), *own_webs.blocks(result.conclusions), *_proofs(cells)]
    blocks += [Heading("The weights behind each cell")] * result.weights
    blocks.append(_weights(cells, result.weights))
    subject = "Intraguild predation in Table 2" if result.intraguild else "Tables 1–3"
    return Document(f"{subject} of Garay-Narváez and Ramos-Jiliberto (2009), computed", blocks)


def _verdict(verdict: str) -> Math:
    letter, _, criteria = verdict.partition("_")
    subscript = rf"_\text{{{criteria}}}" if criteria else ""
    return Math(verdict, rf"\text{{{letter}}}{subscript}")


def _key(cells: Sequence[Cell]) -> Inline:
    simulated = (
        " Percentages estimate how often the model is stable with random strengths from U(0, 1)."
    )
    return (
        ("By rule of thumb a model is stable (", _verdict("S"), ") or fails Hurwitz criterion i, "),
        ("ii or both (", _verdict("U_i"), ", ", _verdict("U_ii"), ", ", _verdict("U_i,ii"), "). "),
        (Math("x1-x2", "x_1{-}x_2"), " suppresses the feeding of ", Math("x2", "x_2"), " on "),
        (Math("x1", "x_1"), ", and ", Math("x1+x2", "x_1{+}x_2"), " enhances it. ", Bold("Focal")),
        " modifications are the defences; separate cues stand in parentheses. A dash means that "
        "without a delay the extra modifications change no link. ≠ marks a disagreement with the "
        "paper, and ? a model with no legible published verdict. A model's id is its table and "
        "section, its column, and D (delayed) or I (instantaneous): 2I-6-D is in Table 2, "
        "section I, column 6.",
        simulated if cells[0].stable else "",
    )


def _section(section: str, cells: Sequence[Cell]) -> Table:
    delayed = [cell for cell in cells if cell.place.timing == "D"]
    webs = [web_of(cell.stability.model) for cell in delayed]
    rows: list[Sequence[Inline]] = []
    for timing, name in _TIMINGS.items():
        by_column = {cell.place.column: cell for cell in cells if cell.place.timing == timing}
        row = [by_column.get(cell.place.column) for cell in delayed]
        rows.append([name, *((_verdict(x.verdict), _MARKS[x.agrees]) if x else "–" for x in row)])
        if cells[0].witnesses:
            rows.append(["  stable at", *(_strengths(x) if x else None for x in row)])
        if cells[0].stable:
            rows.append(
                [
                    "  stable in",
                    *(_percent(x.stable.share) if x and x.stable else None for x in row),
                ]
            )
    caption = f"{section[1:]}. {SECTIONS[section]}. {diets(webs[0])}"
    headings = (
        Stack([f"{cell.place.column}.", *modifications(web).lines])
        for cell, web in zip(delayed, webs, strict=True)
    )
    return Table(section, ["Timing", *headings], rows, caption=caption)


def _percent(share: float) -> str:
    """Whole percentages, of which only exactly none and all read as 0% and 100%."""
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def _proved(cell: Cell) -> str:
    found = cell.witnesses
    if found is None or cell.stability.status != Status.DEPENDENT:
        return cell.stability.status
    return "both witnesses" if found.stable and found.unstable else "witness not found"


def _strengths(cell: Cell) -> str:
    words = {Status.SIGN_STABLE: "all", Status.NEVER_STABLE: "none", "both witnesses": "some"}
    return words.get(_proved(cell), "unknown")


def _proofs(cells: Sequence[Cell]) -> Iterator[Block]:
    if cells[0].witnesses:
        counts = Counter(map(_proved, cells))
        meanings = {
            Status.SIGN_STABLE: "are sign stable: stable at all strengths.",
            Status.NEVER_STABLE: "are never stable: stable at none.",
            "both witnesses": "are stable at some strengths and unstable at others, with a matrix "
            "of each kind verified by exact Routh–Hurwitz.",
            "witness not found": "lack a witness: the search did not find one of each kind.",
        }
        yield Heading("What is certain")
        yield Items([f"{counts[key]} {text}" for key, text in meanings.items() if counts[key]])


def _agreement(cells: Sequence[Cell]) -> Iterator[Block]:
    counts = Counter(cell.agrees for cell in cells)
    yield Heading("Agreement with the publication")
    yield Paragraph(
        f"{counts[True]} of the {counts[True] + counts[False]} legible published verdicts are "
        f"reproduced, among {len(cells)} models."
    )
    items: list[Inline] = [
        (
            f"{x.id} disagrees: it computes to ",
            (_verdict(x.verdict), " and is published as ", _verdict(x.published or ""), "."),
        )
        for x in cells
        if x.agrees is False
    ]
    if illegible := [cell.id for cell in cells if cell.agrees is None]:
        named = listing(illegible, len(illegible))
        items.append(f"{len(illegible)} have no legible published verdict: {named}.")
    yield Items(items)


def _listing(cells: Sequence[Cell]) -> Table:
    """A row for each model, for CSV and pandas."""
    records = [_summary(cell) | _flat_share(cell) for cell in cells]
    return Table("models", list(records[0]), [list(x.values()) for x in records], shown=False)


def _summary(cell: Cell) -> dict[str, Any]:
    return {
        "id": cell.id,
        **cell.place._asdict(),
        "modifications": notation(web_of(cell.stability.model)),
        "verdict": cell.verdict,
        "published": cell.published,
        "agreement": _AGREEMENT[cell.agrees],
        "status": cell.stability.status,
    } | ({"proved": _proved(cell)} if cell.witnesses else {})


def _share(cell: Cell) -> dict[str, float]:
    return {key: getattr(cell.stable, key) for key in ("share", "low", "high") if cell.stable}


def _flat_share(cell: Cell) -> dict[str, float]:
    return {f"stable_{key}": value for key, value in _share(cell).items()}


def _weights(cells: Sequence[Cell], shown: bool) -> Table:
    rows = []
    for cell in cells:
        judged = cell.stability
        for f, d, chain in zip(judged.feedback, judged.determinants, judged.reference, strict=True):
            first, second = (
                x.passes.get(f.level) for x in (judged.criterion_i, judged.criterion_ii)
            )
            counts = (f.net, f.absolute, f.weighted, first, d.net, d.absolute, d.weighted)
            rows.append((cell.id, f.level, *counts, chain.weighted, second))
    columns = (
        *("id", "level", Math("F", "F"), Math("F*", "F^*"), Math("wF", "wF"), "passes i"),
        *(Math("Δ", r"\Delta"), Math("Δ*", r"\Delta^*"), Math("wΔ", r"w\Delta")),
        *("reference", "passes ii"),
    )
    return Table("weights", columns, rows, index=2, shown=shown)


@views.record.register
def _record(result: Tables) -> dict[str, Any]:
    cells = result.models.values()
    counts = Counter(cell.agrees for cell in cells)
    delayed = (cell.place for cell in cells if cell.place.timing == "D")
    below = (str(place._replace(timing="I")) for place in delayed)
    return {
        "models": [_cell_record(cell, result.weights) for cell in cells],
        "dashes": [id for id in below if id not in result.models],
        "agreement": {"agree": counts[True], "disagree": counts[False], "illegible": counts[None]},
        "conclusions": list(map(own_webs.record, result.conclusions)),
        "intraguild": result.intraguild,
        "verdict_basis": "rule of thumb",
    }


def _cell_record(cell: Cell, weights: bool) -> dict[str, Any]:
    record = _summary(cell)
    if weights:
        judged = to_dict(cell.stability)
        record |= {key: judged[key] for key in ("feedback", "determinants", "reference")}
    if cell.stable:
        record["stable"] = _share(cell)
    if cell.witnesses:
        record["witnesses"] = to_dict(cell.witnesses)
    return record
