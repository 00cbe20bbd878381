"""Scenarios in spreadsheets: every layout gives the same presses."""

import pytest

from loopan import scenarios
from loopan.errors import InputError

MODEL = "kelp *-> urchin; urchin *-> otter; kelp -* kelp"
PRESSES = {"hunt": {"otter": -1}, "aid": {"kelp": 1, "urchin": -2.5}}
LAYOUTS = [
    "scenario,variable,amount\nhunt,otter,-\naid,kelp,+\naid,urchin,-2.5\n",
    "Our plans\n\nScenario;Node;Change\r\nhunt;otter;down\r\naid;kelp;up\r\n;urchin;-2,5\r\n",
    "name,presses,notes\nhunt,otter=-,as in 1900\naid,kelp=+ and urchin=-2.5,\n",
    "scenario,kelp,urchin,otter\nhunt,0,,-1\naid,1,-2.5,NA\n",
    '"","scenario","kelp","urchin","otter"\n"1","hunt",0,0,-1\n"2","aid",1,-2.5,0\n',
    "Scenario,Kelp,URCHIN,Otter,Remarks\nhunt,0,0,-1,as in 1900\naid,1,-2.5,0,\n",
    "variable\thunt\taid\nkelp\t\t+\nurchin\t0\t-2.5\notter\t-\t\n",
]


def read(source):
    return scenarios(MODEL, scenario=source, draws=1)


@pytest.fixture
def file(tmp_path):
    def written(text):
        (tmp_path / "plans.csv").write_bytes(text.encode())
        return tmp_path / "plans.csv"

    return written


@pytest.mark.parametrize("text", LAYOUTS)
def test_layouts(file, text):
    assert read(file(text)).scenarios == PRESSES


def test_frames_and_workbooks(tmp_path):
    import pandas as pd

    frame = pd.DataFrame(PRESSES)
    assert read(frame).scenarios == read(frame.T).scenarios == PRESSES
    with pd.ExcelWriter(book := tmp_path / "plans.xlsx") as writer:
        frame[["hunt"]].to_excel(writer, sheet_name="old")
        frame.to_excel(writer, sheet_name="scenarios")
    assert read(book).scenarios == PRESSES
    assert list(read(f"{book}#old").scenarios) == ["hunt"]


def test_what_is_left_out_is_noted(file):
    notes = read(file("scenario,kelp,otter,notes\nas now,0,0,none\nhunt,0,-1,\n")).notes
    assert "plans.csv: Left out, since they press nothing: as now." in notes
    assert "plans.csv: Columns that were not read: notes." in notes


def test_likely_slips_are_noted(file):
    notes = " ".join(
        read(file("scenario,variable,sign\naid,kelp,+\nAid.,Otter,+\nTotal,kelp,2")).notes
    )
    assert "'aid' and 'Aid.' as two scenarios" in notes and "'Total' as a scenario" in notes
    assert "Read 'Otter' as the variable 'otter'." in notes


@pytest.mark.parametrize("header", ["variable,otter", ",Otter"])
def test_a_scenario_may_be_named_after_a_variable(file, header):
    found = read(file(f"{header}\nkelp,+\notter,-\n")).scenarios
    assert found == {header[-5:]: {"kelp": 1, "otter": -1}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scenario,variable,amount\nhunt,oter,-\n", "line 2: unknown variable 'oter'"),
        ("scenario,variable,amount\nhunt,otter,\n", "line 2: the amount is missing"),
        ("scenario,variable,amount\nhunt,otter,-\nhunt,otter,+\n", "presses 'otter' twice"),
        ("scenario,kelp,otter\nhunt,0,-1\nhunt,1,0\n", "line 3: the scenario 'hunt' is given"),
        ("scenario,kelp,seal\nhunt,0,-1\n", "column 3: unknown variable 'seal'"),
        ("scenario,kelp,otter\nhunt,0,lots\n", "line 2, column 3"),
        ("kelp,otter\n0,-1\n", "names of the scenarios"),
        ("scenario,variable,amount\nhunt,otter,NA\n", "line 2: the amount is missing"),
        ("scenario,kelp,Kelp\nhunt,1,-1\n", "'kelp' is given twice"),
        ("a,b\nc,d\n", "expected the headings"),
    ],
)
def test_refusals_name_the_place(file, text, message):
    with pytest.raises(InputError, match=f"plans.csv.*{message}"):
        read(file(text))
