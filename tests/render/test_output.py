"""What leaves the program: on any console, as a PDF, and with its notes."""

import io
import subprocess
import sys

import pytest

import loopan


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
@pytest.mark.parametrize("analysis", ["load", "stability", "conditions", "loops", "press"])
def test_a_result_prints_on_a_console_with_few_characters(analysis, encoding, monkeypatch):
    result = getattr(loopan, analysis)("藻 *-> Ω; Ω *-> fish; fish -> 藻; 藻 -* 藻; fish -* fish")
    console = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    monkeypatch.setattr(sys, "stdout", console)
    print(result, flush=True)
    assert len(console.buffer.getvalue().splitlines()) >= len(result.render().splitlines())


def test_stand_ins_keep_the_meaning(monkeypatch):
    from loopan.render.console import encodable

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    assert encodable("Δ2 ≥ −1: é → η 藻") == r"Delta2 >= -1: é -> eta \u85fb"


@pytest.mark.parametrize("format", ["markdown", "latex", "html"])
def test_notes_travel_into_saved_documents(format):
    result = loopan.loops(loopan.load("grass *-> hare", self_limit=True))
    assert "Added a negative self-effect" in result.render(format)


def test_a_pdf_without_pdflatex_says_what_is_missing(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = cli("stability", "1I-2-D", "--output", tmp_path / "out.pdf")
    assert (outcome.status, "pdflatex" in outcome.err) == (2, True)
    assert not any(tmp_path.iterdir())


@pytest.mark.system
def test_a_pdf_is_typeset(cli, tmp_path):
    file = tmp_path / "out.pdf"
    assert cli("press", "kelp_bed *-> R&D 50%", "--self-limit", "--output", file).status == 0
    assert "R&D 50%" in subprocess.check_output(["pdftotext", file, "-"], text=True)


@pytest.mark.parametrize("command", ["stability", "conditions", "diagnose", "press", "witnesses"])
def test_a_file_without_a_title_goes_by_its_name(cli, tmp_path, command):
    (file := tmp_path / "lagoon.txt").write_text("grass *-> hare; grass -* grass")
    assert "lagoon" in cli(command, file).out.splitlines()[0]


def test_characters_that_latex_lacks_are_noted(cli):
    assert "show as code points" in cli("press", "海 -* 海", "--format", "latex").err
    assert not cli("press", "é -* é", "--format", "latex").err
