import csv
import io
from collections import Counter
from dataclasses import replace

import pytest

from loopan import library
from loopan.studies.tables import tables


@pytest.fixture(scope="module")
def computed():
    return tables()


def test_80_of_the_81_legible_verdicts_are_reproduced(computed):
    cells = computed.models.values()
    assert Counter(cell.agrees for cell in cells) == {True: 80, False: 1, None: 13}
    assert [(x.id, x.verdict, x.published) for x in cells if x.agrees is False] == [
        ("2I-6-D", "U_i", "U_i,ii")
    ]


def test_the_derived_dashes_leave_exactly_the_94_files(computed):
    assert tuple(computed.models) == library.ids()
    assert len(computed.models) == 94


def test_the_two_timings_of_a_column_share_their_assumptions():
    for id in library.ids():
        web, delayed = (library.model(x).web for x in (id, f"{id[:-1]}D"))
        assert web.title == id
        assert web.timing == {"D": "delayed", "I": "instantaneous"}[id[-1]]
        assert replace(web, timing="delayed", title=delayed.title) == delayed


def test_the_text_has_the_papers_rows(cli):
    lines = [" ".join(line.split()) for line in cli("tables").out.splitlines()]
    assert "Delayed U_i,ii S U_ii U_i U_i U_i U_i" in lines
    assert "Instantaneous S S – –" in lines
    assert "Delayed S S S S S U_i ≠ S U_i" in lines


def test_focal_modifications_are_bold(computed):
    assert r"\mathbf{x_1{-}x_2}" in computed.render("latex")
    assert r"\mathbf{x_1{+}x_3}" not in computed.render("latex")
    assert r"**$\mathbf{x_1{-}x_2}$**<br>$x_1{+}x_3$" in computed.render("markdown")


def test_csv_json_and_pandas_agree(cli, computed):
    from_json = {x["id"]: x["verdict"] for x in cli("tables", "-f", "json").json["models"]}
    rows = csv.DictReader(io.StringIO(cli("tables", "-f", "csv").out))
    assert {row["id"]: row["verdict"] for row in rows} == from_json
    assert computed.to_pandas()["verdict"].to_dict() == from_json


def test_the_weights_are_those_of_the_worked_example(computed):
    weights = computed.to_pandas("weights").loc["1I-3-D"]
    assert weights["Δ"].tolist() == [2, 6, 4, 8]
    assert weights["Δ*"].tolist() == [2, 12, 56, 112]
    assert weights["wF"].tolist() == [-1, -1, -0.5, -1]


def test_intraguild_predation_is_stable_in_more_models_than_published():
    cells = tables(intraguild=True).models.values()
    assert [cell.id for cell in cells if not cell.agrees] == [
        "2I-6-I",
        *(f"2II-{column}-I" for column in range(2, 9)),
    ]
    assert all(cell.verdict == "S" for cell in cells if not cell.agrees)


def test_every_model_is_described(cli):
    listed = {x["id"]: x for x in cli("catalogue", "-f", "json").json["models"]}
    assert (
        len({(x["web"], x["description"]) for x in listed.values() if "-1-" not in x["id"]}) == 80
    )
    assert listed["1I-3-D"]["description"] == (
        "x1 defends itself against x2 after a delay, and so x3 eats more of x1."
    )


@pytest.mark.slow
def test_every_verdict_is_put_to_the_test(cli):
    models = cli("tables", "--witnesses", "--draws", 4000, "-f", "json").json["models"]
    counts = Counter(x["proved"] for x in models)
    assert counts == {"sign stable": 23, "never stable": 6, "both witnesses": 65}
    shares = {x["id"]: x["stable"]["share"] for x in models}
    assert shares["2II-4-D"] == pytest.approx(0.65, abs=0.03)
    assert shares["3IIb-5-I"] == pytest.approx(0.84, abs=0.03)
    assert {shares[x["id"]] for x in models if x["proved"] == "sign stable"} == {1}
    assert {shares[x["id"]] for x in models if x["proved"] == "never stable"} == {0}


@pytest.mark.shared
def test_the_catalogue_matches_the_reference_list(cli, shared):
    with (shared / "published-verdicts.csv").open() as file:
        expected = [(x["id"], x["cues"], x["published"] or None) for x in csv.DictReader(file)]
    models = cli("tables", "-f", "json").json["models"]
    assert [(x["id"], x["modifications"], x["published"]) for x in models] == expected
