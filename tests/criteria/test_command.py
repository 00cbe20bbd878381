"""``loopan stability`` as users and scripts see it."""

import re
import subprocess
import sys

import pytest

from loopan import criteria
from loopan.render.plots.weights import weights
from tests.criteria import oracles


def test_json_keys(cli):
    found = cli("stability", "1I-3-D", "--format", "json").json
    assert found["nodes"] == ["x1", "x2", "x3", "k"]
    assert (found["verdict"], found["class"], found["status"]) == ("U_ii", "II", "dependent")
    assert found["characteristic"] == [1, 2, 4, 2, 2]
    assert found["feedback"][2] == {"level": 3, "net": -2, "absolute": 4, "weighted": -0.5}
    assert found["determinants"][2] == {"level": 3, "net": 4, "absolute": 56, "weighted": 4 / 56}
    assert found["criterion_ii"]["failed"] == [3]


def test_an_undefined_weight_is_null(cli):
    found = cli("stability", "a *-> b", "--format", "json").json
    assert found["feedback"][0] == {"level": 1, "net": 0, "absolute": 0, "weighted": None}


def test_text_gives_the_deciding_values_and_both_caveats(cli):
    text = " ".join(cli("stability", "1I-3-D").out.split())
    assert "Verdict: U_ii" in text
    assert "fails at level 3, where the weight is 4/56 against 1/11" in text
    assert "The verdict is no proof" in text
    assert "Criterion ii says little" in text


def test_what_is_certain_says_how_it_took_uncertain_links():
    assert "as present" in " ".join(str(criteria.certainty("a *-> b; a --* a")).split())
    assert "uncertain" not in str(criteria.certainty("a *-> b; a -* a"))


@pytest.mark.parametrize(
    ("links", "claim"),
    [
        ("a *-> b; a --* a", "Proved, but only with uncertain links taken as present: sign stable"),
        ("a *-> b; a -<> a", "Proved, but only with links of unknown sign left out: never stable"),
    ],
)
def test_a_claim_holds_its_assumptions(cli, links, claim):
    for command in ("stability", "witnesses"):
        assert claim in " ".join(cli(command, links).out.split())
    figure, _ = weights(criteria.stability(links))
    assert claim in " ".join(figure.legends[0].get_title().get_text().split())


def test_dependence_is_called_proved_only_where_stable_strengths_are_known(cli):
    assert "Proved: dependent on strengths" in cli("stability", "1I-3-D").out
    assert cli("stability", "1I-3-D", "-f", "json").json["proved"] is True
    rare = criteria.stability([[1, 0, 0, 1], [0, 1, 1, 0], [0, 1, -1, 1], [-1, 0, 1, -1]])
    assert (rare.status, rare.proved) == ("dependent", False)
    assert "No stable strengths are known" in " ".join(str(rare).split())


def test_a_large_model_gets_a_summary_and_keeps_its_tables():
    matrix = oracles.chain(40, limited=range(40))
    matrix[0][2] = matrix[5][9] = 1
    result = criteria.stability(matrix)
    text = result.render()
    assert len(text.splitlines()) < 40
    assert not re.search(r"\de[-+]\d", text)
    assert len(result.to_pandas("determinants")) == 40


def test_following_the_advice(cli):
    assert "--self-limit" in cli("stability", "a *-> b").out
    assert cli("stability", "a *-> b", "--self-limit", "-f", "json").json["status"] == "sign stable"


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html"])
@pytest.mark.parametrize("model", ["a -* a", "a -> a", "a *-> b", "2I-8-D"])
def test_every_format(model, format):
    result = criteria.stability(model)
    assert "Verdict" in result.render(format)
    assert result.status in result.certainty.render(format).lower()


def test_tables_as_frames():
    frame = criteria.stability("1I-3-D").to_pandas("determinants")
    assert frame.loc[3, ["net", "absolute", "criterion ii"]].tolist() == [4, 56, "fails"]


def test_a_small_verdict_loads_no_heavy_library():
    code = (
        "import sys; from loopan import criteria; str(criteria.stability('3IIb-5-D'));"
        "str(criteria.stability([[1, 0, 1], [1, 1, 0], [0, -1, -1]]));"
        "print(*{'numpy', 'scipy', 'numba', 'sympy', 'networkx', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
