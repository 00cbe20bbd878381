"""The 2009 paper's conclusions on its own webs."""

from dataclasses import replace

import pytest
import sympy

from loopan.studies.own_webs import Pair
from loopan.studies.tables import tables


@pytest.fixture(scope="module")
def found():
    return {x.name: x for x in tables().conclusions}


def ids(pairs):
    return {(pair.before.id, pair.after.id) for pair in pairs}


def test_enhancement_makes_the_top_feedback_more_negative_in_17_of_20_pairs(found):
    x = found["enhancement"]
    assert [x.count("feedback", change) for change in (+1, 0, -1)] == [17, 3, 0]
    assert x.holds
    assert ids(x.exceptions) == {("1I-2-D", "1I-3-D")}
    for pair in x.pairs:
        before, after = ((-sympy.Matrix(cell.stability.model.matrix)).det() for cell in pair)
        assert pair.changes["feedback"] == sympy.sign(after - before)


def test_both_side_effects_alter_one_verdict_as_the_paper_says(found):
    assert len(found["both"].pairs) == 4
    assert ids(found["both"].exceptions) == {("2I-5-D", "2I-8-D")}


def test_specific_induction_lifts_the_top_feedback_from_zero_as_in_section_4_1_1(found):
    pairs = found["specific-cue"].pairs
    assert {("1I-4-D", "1I-5-D"), ("1I-6-D", "1I-7-D"), ("2II-7-I", "2II-8-I")} < ids(pairs)
    for before, after in pairs:
        assert before.stability.feedback[-1].net == 0 > after.stability.feedback[-1].net
    assert found["specific-effect"].holds


def test_a_conclusion_fails_with_its_pairs_reversed(found):
    x = found["suppression"]
    assert x.holds
    assert not replace(x, pairs=tuple(Pair(*pair[::-1]) for pair in x.pairs)).holds


def test_the_columns_are_numbered_as_in_the_ids(cli):
    lines = [" ".join(line.split()) for line in cli("tables", "--table", "2I").out.splitlines()]
    assert "Timing 1. 2. 3. 4. 5. 6. 7. 8." in lines
