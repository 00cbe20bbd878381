import subprocess

import pytest

from loopan.response import compare, paths, press, sensitivity
from tests.response.reference import CHAIN, OMNIVORY, dense

COMMANDS = [
    ("press", OMNIVORY, "--symbolic"),
    ("press", OMNIVORY, "--press", "grass", "--press", "lynx=-", "--life", "deaths", "--symbolic"),
    ("press", OMNIVORY + "; rain -> grass; lynx -> fur", "--io", "--rule", "bound", "--symbolic"),
    ("paths", OMNIVORY, "grass", "lynx", "--symbolic"),
    ("sensitivity", OMNIVORY, "--symbolic"),
    ("compare", CHAIN, OMNIVORY),
]


def test_json_of_press(cli):
    result = cli("press", OMNIVORY, "--format", "json").json
    assert result["nodes"] == ["grass", "hare", "lynx"]
    assert result["adjoint"] == [[1, -1, 1], [0, 1, -1], [1, 0, 1]]
    assert result["absolute"] == [[1, 1, 1], [2, 1, 1], [1, 2, 1]]
    assert result["signs"][1] == ["?", "+", "−"]
    assert cli("press", CHAIN, "--format", "json").json["weighted"][1] == [None, None, -1]


def test_rows_decide_the_direction(cli, tmp_path):
    file = tmp_path / "model.csv"
    file.write_text(",a,b\na,0,1\nb,0,0\n")
    for rows, adjoint in ("affected", [[1, 1], [0, 1]]), ("source", [[1, 0], [1, 1]]):
        outcome = cli("press", file, "--rows", rows, "--self-limit", "--format", "json")
        assert outcome.json["adjoint"] == adjoint


@pytest.mark.parametrize("format", ["text", "markdown", "csv", "json", "latex", "html"])
@pytest.mark.parametrize("command", COMMANDS)
def test_every_format(cli, command, format):
    outcome = cli(*command, "--format", format)
    assert outcome.status == 0, outcome.err
    assert "hare" in outcome.out


def test_estimates_are_labelled(cli):
    assert "estimated chance" in cli("press", CHAIN, "--rule", "mean").out
    assert "Estimated determinacy" in cli("press", CHAIN, "--press", "hare").out
    assert "estimate" in cli("press", CHAIN, "--table", "determinacy").out


def test_long_names_are_numbered_for_readers_only():
    names = [f"a rather long name {i}" for i in range(7)]
    result = press(dense(7, names))
    assert "Columns are numbered like the rows" in str(result)
    assert list(result.to_pandas("adjoint").columns) == names
    assert result.to_pandas("adjoint").loc[names[1], names[0]] == result.adjoint[1][0]


def test_chains(cli):
    result = cli("chains", "--draws", 100, "--format", "json").json
    assert result["claims"][0]["finding"] == "holds"
    assert cli("stability", result["chains"][0]["links"], "-f", "json").json["verdict"] == "U_i"
    assert "cannot be checked" in cli("chains", "--draws", 100).out


@pytest.mark.parametrize(
    "command",
    [
        ("press", CHAIN, "--press", "wolf"),
        ("press", CHAIN, "--table", "nothing"),
        ("paths", CHAIN, "grass", "wolf"),
        ("sensitivity", CHAIN, "--level", "9"),
        ("compare", CHAIN, "1I-2-D"),
        ("chains", "--draws", "0"),
    ],
)
def test_bad_input_gives_one_message(cli, command):
    status, out, err = cli(*command)
    assert (status, out) == (2, "")
    assert err.startswith("loopan: error:") and err.count("\n") == 1


@pytest.mark.system
def test_latex_compiles_with_awkward_names(tmp_path):
    names = ["kelp_bed", "R&D 50%", "$x^2$", "#{4}"]
    model = dense(4, names).replace(title="A_b")
    results = [
        press(model, symbolic=True),
        press(model, press=names[:2], symbolic=True),
        paths(model, *names[:2], symbolic=True),
        sensitivity(model, symbolic=True),
        compare(model, model.replace(links=model.links[2:])),
    ]
    for result in results:
        (tmp_path / "out.tex").write_text(result.render("latex", standalone=True), "utf-8")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "out.tex"]
        run = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, errors="replace"
        )
        assert run.returncode == 0, run.stdout


@pytest.mark.parametrize(
    "command", ["press", "paths a b", "sensitivity", "compare a-*a", "witnesses"]
)
def test_a_saved_answer_says_what_it_assumes_of_vague_links(cli, command):
    name, *rest = command.split()
    for link, said in ("->", []), ("-->", ["as present"]), ("-<>", ["left out"]):
        text = cli(name, f"a -* a; b -* b; a {link} b", *rest, "--format", "markdown").out
        assert text
        assert [words for words in ("as present", "left out") if words in text] == said


@pytest.mark.parametrize("command", ["press", "simulate", "outcomes"])
def test_presses_are_listed_alike_everywhere(cli, command):
    listed = cli(command, CHAIN, "--press", "grass=+ and lynx=-")
    assert listed == cli(command, CHAIN, "--press", "grass", "--press", "lynx=-")
    assert listed.status == 0
    assert "put 'and' or a comma" in cli(command, CHAIN, "--press", "grass=+ lynx=-").err


def test_only_the_words_that_are_used_are_explained():
    assert "Probably" not in str(press("grass *-> hare; grass -* grass"))
    assert "Probably" in str(press("a --> b; a -* a; b -* b"))
