"""Pictures as files, from Python and from the command line."""

import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from loopan.errors import InputError
from loopan.model import Model
from loopan.render import style
from loopan.render.digraph import draw, gallery
from loopan.render.plots import plot
from tests.render.reading import ODD_NAMES, Reading, odd_model

SIGNATURES = {"svg": b"<svg", "png": b"\x89PNG", "pdf": b"%PDF", "tex": b"% Needs"}


@pytest.mark.parametrize("suffix", SIGNATURES)
def test_the_suffix_chooses_the_format(cli, tmp_path, suffix):
    command, saved = tmp_path / f"a.{suffix.upper()}", tmp_path / f"b.{suffix}"
    assert cli("draw", "1I-2-D", "--loop", "L6", "--output", command).status == 0
    draw("1I-2-D", loop="L6").save(saved)
    assert saved.read_bytes().startswith(SIGNATURES[suffix])
    assert saved.read_bytes() == command.read_bytes()


def test_standard_output_gets_svg_and_standard_error_the_notes(cli):
    outcome = cli("draw", "1I-3-D", "--no-key")
    assert outcome.out == draw("1I-3-D", key=False)._repr_svg_()
    assert "outranks" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("draw 1I-2-D -o old.jpg", "must end in .svg"),
        ("draw 1I-2-D -o old.svg --format gif", "unknown picture format"),
        ("draw 1I-2-D -o old.svg --standalone", "add --format tikz"),
        ("draw 1I-2-D -o old.svg --loop L99", "no L99"),
        ("draw 1I-2-D -o missing/new.svg", "cannot write"),
        ("gallery -o old.svg --view web", "unknown view"),
        ("plot 1I-2-D -o old.svg --format tikz", "TikZ is for digraphs"),
        ("plot 1I-2-D -o old.svg --kind bars", "unknown kind"),
        ("plot 1I-2-D -o old.svg --kind press --draws 5", "--draws does not apply"),
        ("plot 1I-2-D -o old.svg --kind simulate --draws 0", "--draws"),
        ("report 1I-2-D -o old.svg", "end the name in .html"),
        ("report 1I-2-D --draws -1", "--draws"),
        ("report 1I-2-D --draws 1000000000000000", "--draws"),
        ("report 1I-2-D --seconds nan", "seconds"),
    ],
)
def test_bad_input_leaves_files_alone(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    Path("old.svg").write_text("old")
    outcome = cli(*arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert {x.name: x.read_text() for x in tmp_path.iterdir()} == {"old.svg": "old"}


def assert_shows(image, reading):
    """The colour in the middle of each mark of the SVG is at the same place in `image`."""
    pixels = np.array(image.convert("RGB"), dtype=int)
    scale = image.width / reading.size.real
    for mark in reading.marks:
        at = scale * (0.7 * mark.centre + 0.3 * (mark.tip or mark.centre))
        expected = list(bytes.fromhex(mark.fill[1:]))
        assert abs(pixels[round(at.imag), round(at.real)] - expected).max() < 40


def test_png_has_the_geometry_of_svg():
    picture = draw(odd_model(), key=False)
    assert_shows(Image.open(io.BytesIO(picture.render("png"))), Reading(picture.svg))


def test_names_are_no_formulas_to_matplotlib_whatever_its_settings():
    from matplotlib import rc_context

    with rc_context({"text.usetex": True}):
        svg = style.encode(draw(Model([r"$\frac$", "a_b"])).figure, "svg").decode()
    assert r">$\frac$<" in svg


def test_characters_without_a_font_are_reported(cli, tmp_path):
    for name in ("a.png", "a.tex"):
        outcome = cli("draw", "\U0010fffd -> b", "-o", tmp_path / name)
        assert (outcome.status, outcome.err.count("No installed font has")) == (0, 1)


def test_a_plot_is_the_same_each_time_it_is_rendered():
    picture = plot("1I-3-D")
    assert picture.svg == picture.svg
    with pytest.raises(InputError, match="unknown picture format"):
        picture.render("")


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        ("draw", "a *-> b; b *-> c; d -> a; d -* c; e -> d; e -> b; f -<> e"),
        ("draw", "2II-6-D", "--view", "assumptions", "--format", "pdf"),
        ("plot", "1I-3-D", "--kind", "press", "--format", "pdf"),
        ("report", "1I-3-D", "--draws", "500"),
    ],
)
def test_output_is_the_same_on_every_run(arguments):
    first, second = (
        subprocess.check_output(
            [sys.executable, "-m", "loopan", *arguments], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second


def compiled(picture, folder):
    picture.save(folder / "picture.tex", standalone=True)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "picture.tex"]
    log = subprocess.check_output(command, cwd=folder, text=True, errors="replace")
    assert "(1 page" in log
    assert "Overfull" not in log
    return folder / "picture.pdf"


@pytest.mark.system
def test_tikz_compiles_to_the_same_picture_with_odd_names_as_text(tmp_path):
    picture = draw(odd_model(), key=False)
    pdf = compiled(picture, tmp_path)
    text = subprocess.check_output(["pdftotext", pdf, "-"], text=True)
    assert [name for name in ODD_NAMES if name not in text] == ["Щука"]  # which is traced
    subprocess.run(["pdftoppm", "-png", "-r", "289", "-singlefile", pdf, tmp_path / "page"])
    page, reading = Image.open(tmp_path / "page.png"), Reading(picture.svg)
    assert_shows(page.crop((0, 0, 4 * reading.size.real, 4 * reading.size.imag)), reading)


@pytest.mark.system
@pytest.mark.filterwarnings("ignore:No installed font")
def test_tikz_compiles_for_every_kind_of_mark(tmp_path):
    for picture in (
        draw("a --<> 浮游植物; a *-> b", loop="L1"),
        gallery(section="1I", view="assumptions"),
    ):
        assert compiled(picture, tmp_path).stat().st_size
