import pytest

from loopan.errors import LimitError, LoopanError
from loopan.render.writers.pdf import typeset


def page(body, preamble=""):
    return rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"


def test_a_missing_pdflatex_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(LoopanError, match="needs the program pdflatex"):
        typeset(page("kelp"))


@pytest.mark.system
def test_a_document_becomes_a_pdf_and_leaves_no_files(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert typeset(page("kelp")).startswith(b"%PDF")
    assert not list(tmp_path.iterdir())


@pytest.mark.system
def test_failures_name_their_cause():
    with pytest.raises(LoopanError, match=r"lacks nosuchpackage\.sty"):
        typeset(page("kelp", r"\usepackage{nosuchpackage}"))
    with pytest.raises(LoopanError, match="Undefined control sequence"):
        typeset(page(r"\kelp"))
    with pytest.raises(LimitError, match="did not finish"):
        typeset(page(r"\def\again{\again}\again"), seconds=0.5)
