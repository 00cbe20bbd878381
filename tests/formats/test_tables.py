"""Feeding matrices, R's output, Markdown, SIF and workbooks."""

import io
from pathlib import Path

import openpyxl
import pytest

from loopan.errors import InputError
from loopan.formats import parse_links, read_table
from loopan.loading import load

WORKBOOKS = sorted(Path(__file__).with_name("workbooks").iterdir())
CHAIN = "sea kelp *-> urchin; urchin *-> otter"


def effects(model):
    return {(x.source, x.target, x.sign) for x in model.links}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (",urchin,otter\nsea kelp,1,0\nurchin,0,0.9", None),
        (",sea kelp,urchin\nurchin,1,0\notter,0,0.9", "predators"),
        ("predator/prey,sea.kelp,Urchin\nurchin,1,\notter,,1\nsea kelp,,", None),
        ('"urchin" "otter"\n"sea kelp" TRUE FALSE\n"urchin" FALSE TRUE', None),
        (",Prey \\ predator,2,3\n1,sea kelp,1,\n2,urchin,,0.8\n3,otter,,\n4,Import,,0.2", None),
        ("sea kelp,urchin,otter\n0,1,0\n0,0,1\n0,0,0", "prey"),
        ("otter,urchin,\n0,1,sea kelp\n1,0,urchin", None),
        (",urchin,otter\nsea kelp,T,F\nurchin,F,T", None),
        (",urchin,otter,Remarks\nsea kelp,1,0,checked\nurchin,0,1,", None),
        ("from,to\nsea kelp,urchin\nurchin,otter", None),
        ("urchin,sea kelp\notter,urchin", "predators"),
        ("source,target,weight\nsea kelp,urchin,3\nurchin,otter,2\notter,urchin,0", None),
        ("predator,prey\nurchin,sea kelp\notter,urchin", None),
    ],
)
def test_who_eats_whom(read, text, rows):
    assert effects(read(text, feeding=True, rows=rows)) == effects(parse_links(CHAIN))


def test_cannibals_and_mutual_predators():
    model = load([[1, 1], [1, 0]], feeding=True)
    assert effects(model) == effects(parse_links("x1 -* x1; x1 <>-<> x2"))


def test_signs_are_not_feeding(read):
    with pytest.raises(InputError, match="the links have signs"):
        read("0,-1\n1,0", feeding=True)
    assert "was not used" in load("a -> b", feeding=True).notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "         sea kelp urchin otter\nsea kelp        0     -1     0\n"
        "urchin          1      0    -1\notter           0      1     0",
        "> A\n         sea kelp urchin\nsea kelp        0     -1\nurchin          1      0\n"
        "otter           0      1\n         otter\nsea kelp     0\nurchin      -1\notter        0",
        "         [,1] [,2] [,3]\nsea kelp    0   -1    0\nurchin      1    0   -1\n"
        "otter       0    1    0",
        "##       From       To Group Type Pair\n## 1 sea kelp   urchin     0    P    1\n"
        "## 2   urchin    otter     0    P    2\n## 4   urchin sea kelp     0    N    1\n"
        "## 5    otter   urchin     0    N    2",
        '"from"\t"to"\t"type"\n"3"\t"sea kelp"\t"urchin"\t"*->"\n"7"\t"urchin"\t"otter"\t"*->"',
        "Our web, so far:\n\n| | **sea kelp** | urchin | otter |\n|:--|--:|--:|--:|\n"
        "| **sea kelp** | | - | |\n| urchin | + | | \\- |\n| otter | | + | |\n\nBy me, today",
        "Name | Role\n--- | ---\notter | top\n\nFrom | To | Type\n--- | --- | ---\n"
        "urchin | sea kelp | predation\notter | urchin | `predation`",
        "sea kelp\tactivates\turchin\nurchin\tinhibits\tsea kelp\n"
        "urchin\t+\totter\notter\t-\turchin",
        "to/from,sea kelp,urchin,otter\nsea kelp,,H-,\nurchin,L+,,M-\notter,,H+,",
        "Source,Target,Type,Label,Weight\nsea kelp,urchin,Directed,+,1\nurchin,otter,Directed,+,1\n"
        "urchin,sea kelp,Directed,-,1\notter,urchin,Directed,-,1",
        "from,to,sign\nsea kelp,urchin,s\nurchin,otter,(+)\nurchin,sea kelp,o\notter,urchin,-ve",
    ],
)
def test_tables_of_one_chain(read, text):
    assert effects(read(text)) == effects(parse_links(CHAIN))


def test_truth_values_are_ones_and_zeros(read):
    model = read(",a,b\na,FALSE,TRUE\nb,TRUE,FALSE")
    assert model.matrix == ((0, 1), (1, 0))
    assert "feeding=True" in model.notes[0]


def test_pipes_between_signs_are_no_arrow(read):
    assert read("a|b\n-|-\n+|0").matrix == ((-1, -1), (1, 0))


def test_a_sif_file_may_have_several_targets_and_lone_names(tmp_path):
    (path := tmp_path / "genes.sif").write_text("a binds b c\nd\n")
    assert load(path, types={"binds": "-*"}) == parse_links("a -* b; a -* c; d - d")


@pytest.mark.parametrize("column", ["type", "sign", "interaction"])
def test_codes_are_not_weights(read, column):
    text = f"from,to,{column}\na,b,1\nb,a,2"
    with pytest.raises(InputError, match="unknown link types '1'"):
        read(text)
    assert read(text, types={"1": "->", "2": "-*"}) == parse_links("a *-> b")


def test_a_mapped_number_keeps_its_sign_apart(read):
    assert read("from,to,type\na,b,1\nb,a,-1", types={"1": "->"}).link("b", "a").sign == -1


def test_an_undirected_row_is_refused(read):
    with pytest.raises(InputError, match="line 2: the direction 'undirected'"):
        read("From,To,Direction,Type\na,b,undirected,+")


def test_a_quoted_na_is_a_name(read):
    assert read('from,to,sign\n"NA",b,+').nodes == ("NA", "b")


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.name)
def test_every_kind_of_workbook(read, path):
    model = read(path.read_bytes())
    assert model.nodes == ("grass", "snow hare", "vole")
    assert model.matrix == ((-1, -1, -1), (1, 0, 0), (1, 0, 0))
    assert model.link("grass", "snow hare").strength == 0.25


def test_plain_tables_come_from_other_workbooks_too():
    grid, _ = read_table(Path(__file__).with_name("workbooks") / "meadow.ods")
    assert grid.rows[1].cells == ["grass", "-1", "-1", "-1"]


def workbook(*sheets, cells=(), merged=()):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    for address, value in dict(cells).items():
        sheet[address] = value
    for box in merged:
        sheet.merge_cells(box)
    book.save(out := io.BytesIO())
    return out.getvalue()


MATRIX = [[None, "a", "b"], ["a", -1, -1], ["b", 1, 0]]
LIST = [["from", "to", "sign"], ["a", "a", -1], ["a", "b", 1], ["b", "a", -1]]


@pytest.mark.parametrize("rows", [MATRIX, LIST])
@pytest.mark.parametrize("address", ["D3", "H2", "B20", "XFD2", "XFD9000"])
def test_a_stray_cell_is_named(read, rows, address):
    model = read(workbook(rows, cells={address: 7}))
    assert model == parse_links("a *-> b; a -* a")
    assert any(address in note or "'7'" in note for note in model.notes)


def test_merged_names_fill_their_rows_and_a_merged_title_stays_one(read):
    rows = [["A web"], *LIST[:2], [None, "b", 1], LIST[3]]
    assert read(workbook(rows, merged=["A1:C1", "A3:A4"])) == parse_links("a *-> b; a -* a")


def test_a_list_of_species_is_passed_over_but_a_faulty_model_is_not(read):
    species = [["species", "guild", "mass"], ["a", "plant", 2], ["b", "grazer", 3]]
    assert read(workbook(species, MATRIX)).nodes == ("a", "b")
    with pytest.raises(InputError, match="'x' is not a number"):
        read(workbook([*MATRIX[:2], ["b", 1, "x"]], LIST))


def test_feeding_is_not_called_unused_where_every_meal_is_of_ones_own_kind():
    model = load([[1, 0], [0, 0]], feeding=True)
    assert model.matrix == ((-1, 0), (0, 0))
    assert not any("was not used" in note for note in model.notes)
