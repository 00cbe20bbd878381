"""One small file for each kind of fault that a reader has had."""

import csv
from pathlib import Path

import pytest

CASES = Path(__file__).with_name("cases")
EXPECTED = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))


def links(cli, name, *options):
    found = cli("info", CASES / name, *options, "--format", "json").json["links"]
    heads = {1: ">", -1: "*", None: "<>"}
    return {f"{x['source']} -{heads[x['sign']]} {x['target']}" for x in found}


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_case_gives_its_links_and_its_word(cli, case):
    if case["links"]:
        assert links(cli, case["file"]) == set(case["links"].split("; "))
    if case["says"]:
        assert case["says"] in cli("info", CASES / case["file"]).err.replace(str(CASES), "")


def test_both_signs_are_refused_or_made_unknown(cli):
    refused = cli("info", CASES / "opposite_rows.csv").err
    assert all(word in refused for word in ("line 4", "line 5", "--mixed-as-unknown"))
    assert "storm -<> kelp" in links(cli, "opposite_rows.csv", "--mixed-as-unknown")


def test_codes_are_read_once_they_are_explained(cli):
    found = links(cli, "type_codes.topo", "--type", "1=->", "--type", "2=-*")
    assert found == {"geneP -> geneQ", "geneQ -* geneP"}


def test_a_conflict_says_which_names_were_merged(cli):
    assert "DOM and Dom were taken as one variable" in cli("info", CASES / "qpress_case.txt").err


def test_a_head_at_the_start_of_a_builder_edge(cli):
    assert links(cli, "builder_from_arrow.json") == {"grass -> hare", "hare -* grass"}


def test_the_encoding_can_be_named(cli):
    assert "--encoding" in cli("info", CASES / "zh_gbk.csv").err
    assert "藻类 -> 水蚤" in links(cli, "zh_gbk.csv", "--encoding", "gbk")


@pytest.mark.parametrize("command", ["info", "press"])
def test_an_undeclared_orientation_is_in_the_answer(cli, command):
    answer = cli(command, CASES / "fcm_written_zeros.csv", "--self-limit").out
    assert answer.count("Rows were taken as") == 1


def test_a_predation_matrix_need_not_be_square(cli):
    found = links(cli, "predation_not_square.csv", "--feeding")
    meals = [("vole", "fox"), ("vole", "owl"), ("hare", "fox"), ("hare", "stoat")]
    assert found == {x for a, b in meals for x in (f"{a} -> {b}", f"{b} -* {a}")}
