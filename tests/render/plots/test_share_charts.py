"""The figure of simulated responses holds its result's numbers and caveats."""

from xml.etree import ElementTree

import numpy as np
import pytest

from loopan import load, plot, scenarios, simulate
from loopan.errors import InputError

LINKS = "kelp *-> urchin; urchin *-> otter; warming -* otter; warming -<> kelp"
KELP = load(LINKS, self_limit=True)


def spans(picture, part):
    """The left and right ends of each shape of one part."""
    shapes = [x for x in picture.figure.axes[0].collections if x.get_label() == part]
    across = [path.vertices[:, 0] for shape in shapes for path in shape.get_paths()]
    return [(min(xs), max(xs)) for xs in across]


def texts(picture):
    return [x.get_text() for x in picture.figure.axes[0].texts]


def test_a_bar_and_its_interval_are_to_scale():
    result = scenarios(KELP, scenario="heat: warming=+", variables="kelp", draws=25)
    picture, rises = plot(result), result.response("kelp", "heat").rises
    ((left, middle),), ((_, right),) = spans(picture, "rises"), spans(picture, "falls")
    marks = (np.array([middle, *spans(picture, "interval")[0]]) - left) / (right - left)
    assert marks == pytest.approx([rises.share, rises.low, rises.high])
    words = " ".join(texts(picture))
    assert "only 25 draws" in words and "Of unknown sign" in words and "proved" not in words


def test_proved_signs_and_structural_zeros_have_no_interval():
    picture = plot(simulate(KELP, press="kelp", draws=25))
    assert spans(picture, "interval") == [] and len(spans(picture, "rises")) == 3
    assert texts(picture).count("✓ proved") == 3 and "proved not to change" in texts(picture)


def test_a_proved_sign_that_may_be_negligible_keeps_its_interval():
    assert spans(plot(simulate(KELP, press="kelp", draws=25, negligible=0.5)), "interval")


def test_order_width_greyscale_and_gaps():
    other = load("kelp *-> urchin; warming -* kelp", self_limit=True)
    result = scenarios(KELP, other, scenario=["warming", "otter=-"], draws=25)
    picture = plot(result, variables="otter,kelp", width=8.5, greyscale=True)
    assert [x for x in texts(picture) if x in ("otter", "kelp", "urchin")] == ["otter", "kelp"]
    assert texts(picture).count("n/a") == 3 + 1  # one is in the key
    assert picture.figure.get_figwidth() == pytest.approx(8.5 / 2.54)
    for shapes in picture.figure.axes[0].collections:
        for red, green, blue, _ in [*shapes.get_facecolor(), *shapes.get_edgecolor()]:
            assert red == green == blue


@pytest.mark.parametrize("command", [("scenarios",), ("plot", "--kind", "scenarios")])
def test_commands_take_the_options_of_a_simulation(cli, tmp_path, command):
    options = ["--self-limit", "--scenario", "heat: warming=+", "--until", 30, "--seed", 2]
    options += ["--observe", "otter=- when warming=+", "--distribution", "weak"]
    options += ["--order", "kelp -> urchin < urchin -* kelp", "--negligible", 0.01]
    run = cli(*command, LINKS, *options, "--width", 12, "-o", file := tmp_path / "figure.svg")
    assert run.status == 0, run.err
    words = " ".join(" ".join(ElementTree.parse(file).getroot().itertext()).split())
    for said in "30 stable, matching draws", "Beta(1, 3)", "otter falls", "given order", "0.01":
        assert said in words


def test_a_figure_does_not_replace_the_store_or_the_draws(cli, tmp_path):
    file = tmp_path / "both"
    for command, flag in (
        ("scenarios", "--store"),
        ("scenarios", "--save-draws"),
        ("plot", "--store"),
    ):
        run = cli(command, LINKS, "--scenario", "kelp", "-f", "svg", "-o", file, flag, file)
        assert run.status == 2 and "would replace" in run.err


def test_refusals():
    with pytest.raises(InputError, match="5 to 200 centimetres"):
        plot(KELP, scenario="kelp", width=1)
    with pytest.raises(InputError, match="until does not apply"):
        plot(KELP, kind="stability", until=10)


def test_the_options_choose_the_kind():
    assert "from 10 stable draws" in plot(KELP, press="kelp", until=10).title
    assert "Predicted responses" in plot(KELP, press="kelp").title
    assert "Verdict" in plot(KELP, seconds=5).title


def test_no_tick_calls_a_negligible_response_proved():
    result = scenarios(KELP, scenario="kelp", variables="otter", negligible=1e9, draws=50)
    assert result.proved("otter", "kelp") == 1
    assert "100%" in texts(picture := plot(result))
    assert not any("✓" in text for text in texts(picture))
