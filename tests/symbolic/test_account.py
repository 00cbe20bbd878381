"""The short account of conditions, as a reader and a manuscript get it."""

import random
import re
import subprocess

import pytest

from loopan.loading import load
from loopan.model import Model
from loopan.render import to_document
from loopan.render.document import Equation, Figure, Paragraph, Reference, Table
from loopan.render.writers import pdf
from loopan.symbolic import conditions

LADDER = "; ".join(f"s{i} *-> s{i + 1}" for i in range(8)) + "; s0 -> s2; s7 --> s4"
TEN = {
    "fivevariable2": [10],
    "qpress_lake_a": [109],
    "qpress_antarctic_a": [96],
    "wap_extended": [194],
    "macquarie": [5925],
    "wa_seafloor": [212],
    "bear_island": [11],
    "georges_bank": [128, 2],
    "puget_statusquo": [81, 2, 2],
    "summer_flounder": [9685],
}


def prose(result):
    return " ".join(result.render().split())


def references(content):
    if isinstance(content, Reference):
        return [content]
    parts = content if isinstance(content, tuple) else [getattr(content, "content", None)]
    return [x for part in parts if part is not None for x in references(part)]


@pytest.fixture(scope="module", params=["1I-2-D", "2II-6-D", "3IIb-12-D", LADDER])
def document(request):
    return to_document(conditions(load(request.param, self_limit=request.param == LADDER)))


def test_the_answer_and_the_digraph_come_first(document):
    first, second = document.shown[:2]
    assert isinstance(first, Paragraph) and isinstance(second, Figure)


def test_every_loop_is_named_before_its_symbol_is_used(document):
    named, used = set(), set()
    for block in document.shown:
        if isinstance(block, Table):
            named |= {cell.latex for row in block.rows for cell in row if hasattr(cell, "latex")}
        used |= set(re.findall(r"\b[Lg]_\{(?:k_\{\d\}|[^}])*\}", getattr(block, "latex", "")))
        assert used <= named
    assert used


def test_references_carry_the_numbers_of_their_equations(document):
    numbers = [(x.label, x.number) for x in document.shown if isinstance(x, Equation)]
    cited = [x for block in document.shown for x in references(getattr(block, "content", ""))]
    assert len(dict(numbers)) == len(numbers)
    assert cited and {(x.label, x.number) for x in cited} <= set(numbers)


def test_a_fragment_cites_labels_and_a_whole_document_numbers():
    found = conditions("2I-8-D")
    fragment = found.render("latex")
    cited = set(re.findall(r"\\eqref\{(.*?)\}", fragment))
    assert cited and cited <= set(re.findall(r"\\label\{(.*?)\}", fragment))
    assert r"\eqref" not in found.render("latex", standalone=True)


def test_a_negative_omega_is_not_called_sufficient_for_stability():
    text = prose(conditions("1I-2-D"))
    assert "[Sufficient for (1).]" in text and "Ω(1,2) < 0" in text
    assert "F3 = Ω(1,2) − L2 L3 − L2 L4" in text


def test_the_answer_opens_with_the_loop_most_to_blame():
    web = "kelp *-> urchin; kelp *-> abalone; urchin *-> otter; abalone *-> otter; kelp -> otter"
    for tail in ("urchin *-> star", "abalone *-> star"):
        found = conditions(load(f"{web}; {tail}", self_limit=True))
        (block,) = found.blocks
        worst = max(block.runaway, block.oscillation, key=lambda x: x.draws).loops[0]
        assert str(worst) in prose(found).partition("The loops")[0]


def test_a_defence_is_found_in_a_model_too_large_for_its_levels():
    tail = "; ".join(f"t{i} -* t{i}; x3 -> t{i}" for i in range(30))
    motif = load("1I-2-D")
    found = conditions("; ".join([*map(str, motif.links), tail]))
    assert len(found.feedback) < 3
    assert [group.kind for group in found.groups] == ["Omega"]
    assert "which defends x1" in prose(found)
    assert "stop at level 2 of 34" in found.to_dict()["notes"][-1]
    assert found.to_pandas()["Holds"].iloc[-1] == "not derived"


def test_uncertain_links_are_marked_in_the_loops_that_need_them():
    found = conditions("a --> b; b -> a; a -* a; b -* b")
    assert "Uncertain links are taken as present" in found.render("latex")
    assert list(found.to_pandas("deciding")["Path"])[-1] == "a ↔ b *"


def test_a_block_that_can_be_stable_does_not_speak_for_a_model_that_cannot():
    text = prose(conditions("a <-> b; a -* a; b -* b; b -> c"))
    assert "can never be stable" in text and "sufficient for this block" in text


def test_expand_writes_out_what_was_abridged():
    model = load(
        "; ".join([LADDER, *(f"s{i} *-> s{i + 1}" for i in range(8, 11))]), self_limit=True
    )
    assert "overall feedback in full" not in prose(conditions(model))
    assert "overall feedback in full" in prose(conditions(model, expand=True, up_to=2))


def test_the_tables_of_the_whole_model_are_still_to_be_had():
    found = conditions("1I-2-D")
    names = ("conditions", "requirements", "loops", "opponents", "symbols")
    assert [len(found.to_pandas(name)) for name in names] == [2, 2, 6, 1, 9]


def pages(result, folder):
    (folder / "page.pdf").write_bytes(pdf.typeset(result.render("latex", standalone=True)))
    info = subprocess.check_output(["pdfinfo", folder / "page.pdf"], text=True)
    return int(re.search(r"Pages: +(\d+)", info)[1])


@pytest.mark.system
@pytest.mark.parametrize(("size", "block"), [(9, 9), (30, 5), (60, 3), (60, 2)])
def test_long_names_and_many_blocks_fit_three_pages(size, block, tmp_path):
    rng = random.Random(size)

    def entry(i, j):
        linked = i // block == j // block and (abs(i - j) == 1 or rng.random() < 0.25)
        return -1 if i == j else rng.choice([-1, 1]) * linked

    names = [f"Commercial groundfish fishery of the northern bank {i}" for i in range(size)]
    model = Model.from_matrix([[entry(i, j) for j in range(size)] for i in range(size)], names)
    assert pages(conditions(model), tmp_path) <= 3


@pytest.mark.system
@pytest.mark.shared
@pytest.mark.parametrize("name", TEN)
def test_research_models_fit_three_pages(name, shared, tmp_path):
    found = conditions(load(shared / "models" / f"{name}.dia", self_limit=True))
    assert [len(block.terms) for block in found.blocks] == TEN[name]
    assert pages(found, tmp_path) <= 3
