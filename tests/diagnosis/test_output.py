"""What a diagnosis says, in each format."""

import subprocess
from dataclasses import replace

import pytest
import sympy

from loopan import Link, Model, convert, diagnose
from loopan.sampling.shares import Share
from tests.diagnosis.independent import limited

RIVALS = "grass *-> hare; grass *-* moss"


def words(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def intraguild():
    return diagnose(limited("algae *-> snail; algae *-> crab; snail *-> crab; crab *--> gull"))


def test_json_has_the_promised_keys(cli):
    found = cli("diagnose", RIVALS, "--self-limit", "--seed", 3, "--format", "json").json
    assert (found["nodes"], found["seed"]) == (["grass", "hare", "moss"], 3)
    assert found["stable"]["low"] < found["stable"]["share"] < found["stable"]["high"]
    mode = found["modes"][0]
    assert (mode["loop"], mode["kind"]) == (["grass", "moss"], "runaway")
    assert mode["share"]["share"] > 0.99
    assert found["accuracy"] > 0.99
    assert sympy.sympify(found["rules"][0]["expression"]).subs("a_1_3", 0) == sympy.sympify(
        "a_1_1*a_2_2*a_3_3 + a_1_2*a_2_1*a_3_3"
    )
    assert "(grass ↔ moss)" in found["rules"][0]["names"].split("<")[0]
    assert [sorted(link) for link in found["remedies"][0]["remove"]] == [["grass", "moss"]]
    assert found["remedies"][0]["stable"]["share"] == 1


def test_the_answer_is_in_names():
    text = words(diagnose(limited(RIVALS)).render())
    assert "A grass ↔ moss positive runaway" in text
    assert "Loop A must not outweigh self-limitation plus the negative loop grass ↔ hare." in text
    assert "estimate" in text


def test_long_algebra_stays_off_the_screen_but_is_typeset(intraguild):
    text, latex = intraguild.render(), intraguild.render("latex")
    assert len(text.splitlines()) <= 50
    assert "g(" not in text
    assert latex.count(r"\begin{equation}") == len(intraguild.rules)
    assert "tikzpicture" in latex


def test_the_table_of_rules_holds_every_term(intraguild):
    terms = sum(len(rule.lesser) + len(rule.greater) for rule in intraguild.rules)
    assert len(intraguild.to_pandas("rules")) == terms
    assert "algae ↔ snail" in intraguild.render(table="rules")


@pytest.mark.parametrize("format", ["markdown", "latex", "html", "json"])
def test_assumptions_travel(intraguild, format):
    assert "present in about half of the draws" in words(intraguild.render(format))


def test_the_picture_marks_the_loops_and_says_what_was_assumed(intraguild):
    picture = intraguild.draw()
    assert "A (positive)" in picture.svg
    assert "Estimated shares" in picture.svg
    assert "Uncertain" in picture.svg


def test_the_command_saves_a_picture(cli, tmp_path):
    quick = "--self-limit", "--no-rules", "--no-remedies"
    assert cli("diagnose", RIVALS, *quick, "--picture", tmp_path / "loops.svg").status == 0
    assert "A (positive)" in (tmp_path / "loops.svg").read_text(encoding="utf-8")
    assert cli("diagnose", RIVALS, *quick, "--picture", tmp_path / "loops.doc").status == 2


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a *-> b; a -* a", "nothing to diagnose: the model is proved stable"),
        ("a *-> b; a -* a; b --* b", "nothing to diagnose: no instability was seen"),
        ("a *-> b", "proved unstable at all strengths"),
        ("a *-> b", "no loop is to blame: damping is missing"),
        ("a -> a", "No removal of one, two or three links was found to help"),
    ],
)
def test_plain_words_where_all_draws_agree(text, said):
    result = diagnose(text, draws=500)
    assert said in words(result.render())
    assert said in words(result.render("html"))


def test_a_remedy_that_hardly_helps_is_called_so():
    result = diagnose(limited(RIVALS), rules=False)
    (remedy,) = result.remedies
    assert "helps much" not in result.render()
    slight = Share(round(100_000 * (result.stable.share + 0.015)), 100_000)
    text = replace(result, remedies=(replace(remedy, stable=slight),)).render()
    assert "No single link helps much. At best, remove the effect of" in text


def test_no_two_rules_read_alike(intraguild):
    text = words(replace(intraguild, rules=intraguild.rules[:1] * 2).render())
    assert "Rule 2. Like rule 1, but" in text


def test_loops_with_next_to_no_blame_are_left_off_the_screen():
    result = diagnose("1I-3-D", rules=False, remedies=False)
    assert len(result.leading) == 2 < len(result.modes)
    assert "x2 ↔ k" not in result.render()


def test_a_seed_gives_the_same_answer():
    first, again, other = (diagnose(limited(RIVALS), seed=x).to_dict() for x in (1, 1, 2))
    assert first == again
    assert first["stable"] != other["stable"]


@pytest.mark.system
def test_names_stay_text_in_a_pdf(cli, tmp_path):
    names = [r"cod_1 & \input{x}", "50% $eal {s}"]
    model = Model(names, [Link(source, target, -1) for source in names for target in names])
    convert(model, output=tmp_path / "model.json")
    assert cli("diagnose", tmp_path / "model.json", "--output", tmp_path / "out.pdf").status == 0
    text = subprocess.check_output(["pdftotext", tmp_path / "out.pdf", "-"], text=True)
    assert "50% $eal {s}" in text
    assert "Loop A must not outweigh self-limitation" in words(text)


def test_blame_that_is_spread_thin_is_called_so():
    rivals = "; ".join(f"s{i} *-* s{j}" for i in range(9) for j in range(i))
    quick = {"draws": 1500, "rules": False, "remedies": False}
    assert "blame is spread" in words(str(diagnose(limited(rivals), **quick)))
    assert "blame is spread" not in words(str(diagnose(limited(RIVALS), **quick)))


def test_the_picture_and_the_answer_need_two_files(cli, tmp_path):
    file = tmp_path / "same.tex"
    outcome = cli("diagnose", RIVALS, "--picture", file, "--output", file)
    assert (outcome.status, file.exists()) == (2, False)
