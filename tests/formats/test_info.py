"""``loopan info``."""

from loopan import load

LINKS = "rain -> grass; grass *--> hare; grass -* grass; hare -<> fox"


def test_json_holds_what_was_understood(cli):
    found = cli("info", LINKS, "--format", "json").json
    assert found["nodes"] == ["rain", "grass", "hare", "fox"]
    assert sorted(found["blocks"]) == [["fox"], ["grass", "hare"], ["rain"]]
    assert found["self_effects"] == {"grass": -1}
    assert [(link["sign"], link["pair"]) for link in found["links"][2:]] == [
        (1, 1),
        (-1, 1),
        (None, None),
    ]


def test_the_summary_comes_first_and_ignored_things_are_listed(cli, samples):
    text = " ".join(cli("info", samples / "pond.dia").out.split())
    assert text.startswith("Model ===== 4 variables and 7 links: 3 positive and 4 negative.")
    assert text.endswith("- Free text was ignored: 'A pond'.")


def test_self_limitation_is_suggested_only_where_it_is_lacking(cli):
    assert "--self-limit" in cli("info", LINKS).out
    assert "--self-limit" not in cli("info", LINKS, "--self-limit").out
    assert "--self-limit" not in cli("info", "grass *-> hare; grass -* grass").out


def test_self_limit_keeps_the_self_effects_that_there_are():
    assert load("a -> a; a -> b", self_limit=True).matrix == ((1, 0), (1, -1))


def test_the_frame_is_the_signed_matrix():
    frame = load(LINKS).to_pandas()
    assert (frame.loc["grass", "rain"], frame.loc["rain", "grass"]) == (1, 0)
    assert frame.loc["fox", "hare"] is None


def test_a_long_model_stays_short_and_gives_its_tables_on_request():
    model = load(";".join(f"v{i} -> v{i + 1}" for i in range(300)), self_limit=True)
    assert len(str(model).splitlines()) < 20
    assert len(model.to_pandas("links")) == 601


def test_names_stay_text_in_a_notebook():
    assert "<b>" not in load("<b>kelp -> urchin")._repr_html_()


def test_an_undeclared_orientation_is_part_of_the_answer(cli, tmp_path):
    path = tmp_path / "matrix.csv"
    path.write_text(",a,b\na,-1,0\nb,1,-1\n")
    text = " ".join(cli("info", path).out.split())
    assert text.index("so that a increases b") < text.index("Signs of the effect")
    assert "a increases b" in cli("info", path, "--format", "json").json["orientation"]
    assert "were taken" not in cli("info", path, "--rows", "affected").out


def test_positions_groups_and_scenarios_are_reported(cli, tmp_path):
    path = tmp_path / "model.toml"
    path.write_text(
        'links = ["a -> b"]\npositions = { b = [1, 2.5] }\nscenarios = { cull = { a = "-" } }\n'
        'group = [{ name = "all", members = ["a", "b"] }]'
    )
    found = cli("info", path, "--format", "json").json
    assert (found["positions"], found["scenarios"]) == ({"b": [1, 2.5]}, {"cull": {"a": -1}})
    assert found["groups"] == [{"name": "all", "members": ["a", "b"], "colour": None}]
    assert "cull,a -1" in cli("info", path, "--format", "csv", "--table", "scenarios").out
