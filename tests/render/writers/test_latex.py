import re
import subprocess

import pytest

import loopan
from loopan import library
from loopan.loading import load
from loopan.model import Cue, FoodWeb
from loopan.render.writers import latex_text
from loopan.render.writers.latex import escape
from loopan.symbolic import conditions, loops

ODD = [
    "R&D 50%",
    "kelp_bed",
    r"\input{none} $x^2$ #1 ~",
    "[a] *b* <c|d> --- ``e'' \"f\" ,, !`",
    "Ñandú ß Ωmega 魚 🐟",
    "W" * 120,
    "a very long name of many words " * 6,
]


def typeset(source, folder):
    """The text of the pages, once they have compiled with nothing in the margin."""
    (folder / "page.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "page.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-3000:]
    log = (folder / "page.log").read_text(errors="replace")
    assert not re.findall(r"(?:Overfull \\hbox|Missing character).*", log)
    return subprocess.check_output(["pdftotext", "-layout", "page.pdf", "-"], cwd=folder, text=True)


def odd_web():
    a, b, c, d, e, f, g = ODD
    cue = Cue(b, a, enhances=[(c, a)], name=f)
    return FoodWeb({b: a, c: a, e: d, g: [c, e]}, [cue], title=" ".join(ODD))


def test_no_command_of_a_name_survives_escaping():
    assert r"\input" not in escape(r"\input{none}")
    assert all(escape(name).isascii() for name in ODD)
    assert escape("é 魚") == r"\'{e} {[U+9B5A]}"


@pytest.mark.system
def test_odd_names_compile_show_and_stay_on_the_page(tmp_path):
    text = typeset(conditions(odd_web()).render("latex", standalone=True), tmp_path)
    for name in ("R&D 50%", "kelp_bed", r"\input{none}", "[U+9B5A]"):
        assert name in text


@pytest.mark.system
def test_every_known_character_has_a_glyph(tmp_path):
    characters = [*latex_text._TEXT, *latex_text._MATH, *map(chr, range(0x21, 0x250))]
    model = load("a -* a").replace(title=" ".join(characters))
    assert "ß" in typeset(conditions(model).render("latex", standalone=True), tmp_path)


@pytest.mark.system
@pytest.mark.parametrize(
    "command",
    [
        ["tables", "--weights", "--witnesses", "--draws", "100"],
        ["tables", "--intraguild"],
        ["catalogue"],
        ["conditions", "2I-8-D", "--expand"],
        ["conditions", "; ".join(f"s{i} *-> s{(i + 1) % 13}" for i in range(13)), "--self-limit"],
        ["loops", "3IIb-12-D"],
    ],
    ids=lambda command: command[0],
)
def test_standalone_documents_compile(command, cli, tmp_path):
    outcome = cli(*command, "--format", "latex", "--standalone")
    assert typeset(outcome.out, tmp_path).strip()


@pytest.mark.system
def test_the_conditions_of_all_94_models_fit_three_pages_each(tmp_path):
    pages = [conditions(id).render("latex", standalone=True) for id in library.ids()]
    opening, end = pages[0].partition(r"\begingroup")[0], "\\end{document}\n"
    bodies = (page.removeprefix(opening).removesuffix(end) + "\\clearpage\n" for page in pages)
    text = typeset("".join([opening, *bodies, end]), tmp_path)
    lengths = [part.count("\f") for part in text.split("Stability conditions of")[1:]]
    assert len(lengths) == 94 and max(lengths) <= 3


@pytest.mark.system
@pytest.mark.parametrize("command", ["load", "stability", "press"])
def test_other_results_fit_the_page_whatever_the_names(command, tmp_path):
    result = getattr(loopan, command)(odd_web())
    assert "R&D" in typeset(result.render("latex", standalone=True), tmp_path)


def test_a_row_taller_than_a_page_goes_on_in_further_rows():
    name = "copepods of the inner shelf and its estuaries {}".format
    ring = "; ".join(f"{name(i)} -> {name((i + 1) % 90)}" for i in range(90))
    source = loops(ring).render("latex", table="loops", standalone=True)
    per_row = [line.count("rightarrow") for line in source.splitlines()]
    assert sum(per_row) == 90
    assert max(per_row) < 20
