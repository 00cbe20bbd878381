import csv
import io
from fractions import Fraction
from html.parser import HTMLParser

import pytest

import loopan
from loopan.errors import InputError, LimitError
from loopan.files import write_whole
from loopan.render.document import Document, Equation, Figure, Formula, Items, Table, plain
from loopan.render.writers import data, html, latex, markdown, text

NAME = "=<script>alert(1)</script> | *x* \x1b[2J"
TABLE = Table("t", ("name", "count"), [(NAME, 10**30 + 1), ("b", None)])
DOCUMENT = Document(NAME, [TABLE])


def test_names_stay_text_in_html():
    class Reader(HTMLParser):
        seen = ()

        def handle_data(self, data):
            self.seen += (data,)

    reader = Reader()
    reader.feed(html.write(DOCUMENT))
    assert reader.seen.count(NAME) == 2


def test_names_stay_text_in_markdown_terminals_and_spreadsheets():
    assert r"\<script\>alert(1)\</script\> \| \*x\*" in markdown.write(DOCUMENT)
    assert "\x1b" not in text.write(DOCUMENT)
    assert list(csv.reader(io.StringIO(data.csv_text(TABLE))))[1][0] == "'" + NAME


def test_counts_keep_every_digit_or_are_marked_as_rounded():
    assert str(10**30 + 1) in data.csv_text(TABLE)
    assert data.frame(TABLE)["count"].tolist() == [10**30 + 1, None]
    assert data.json_text({"n": 10**5000}).count("0") == 5000
    assert (plain(10**30 + 1), plain(Fraction(1, 3))) == ("≈1e+30", "0.3333")


def test_text_formulas_break_between_terms():
    terms = ["a(1,2) a(2,3) a(3,1)"] * 20
    lines = text.write(Document("", [Formula(" + ".join(terms), "")])).strip().splitlines()
    assert len(lines) > 1
    assert all(line.endswith("a(3,1)") and len(line) <= 96 for line in lines)


def test_a_wide_table_splits_and_loses_no_cell():
    cells = [f"cell{i:03}" for i in range(40)]
    written = text.write(Document("", [Table("t", ["", *cells], [["row", *cells]])]))
    assert max(map(len, written.splitlines())) <= 120
    assert all(written.count(cell) == 2 for cell in cells)


def test_a_file_is_written_whole_or_not_at_all(tmp_path):
    write_whole(tmp_path / "out.txt", "first")
    with pytest.raises(InputError, match="cannot write"):
        write_whole(tmp_path / "missing" / "out.txt", "second")
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [("out.txt", "first")]


def test_python_shows_the_notes_that_the_command_line_prints():
    result = loopan.stability("a *--> b; a -* a")
    assert "Uncertain links are taken as present" in str(result)
    assert "Uncertain links are taken as present" in result._repr_html_()


def test_a_model_shows_its_digraph_in_a_notebook():
    assert loopan.load("1I-2-D")._repr_html_().startswith("<svg")


def test_equations_are_numbered_in_order_and_labelled_by_the_title():
    document = Document("Kelp bed", [Equation("x < 1", "x < 1", x) for x in ("first", "a b")])
    assert "(2) x < 1" in text.write(document)
    assert all("(2)" in writer.write(document) for writer in (html, markdown))
    assert r"\begin{equation}\label{eq:kelp-bed:a-b}" in latex.write(document)


def test_only_latex_and_html_draw_a_figure():
    drawn = []

    def draw():
        drawn.append(True)
        return loopan.draw("a *-> b")

    document = Document("", [Figure(draw, "R&D")])
    assert "R&D" not in text.write(document) + markdown.write(document)
    assert not drawn
    assert "</svg>\n<figcaption>R&amp;D" in html.write(document)
    assert "tikzpicture" in latex.write(document)


def test_a_figure_past_a_limit_gives_way_to_a_word():
    def draw():
        raise LimitError("too many variables")

    for writer in (html, latex):
        assert "too large to draw" in writer.write(Document("", [Figure(draw, "")]))


def test_notes_are_added_once():
    document = Document("", [Items(["old"])]).with_notes(["old", "fresh", "fresh"])
    assert document.blocks[-1] == Items(["fresh"])
    assert document.with_notes(["old", "fresh"]) == document
