"""Answers are the library's, and work that nobody waits for is stopped."""

import asyncio
import base64
import random

import pytest

from loopan.diagnosis import diagnose
from loopan.editor import documents
from loopan.editor.lanes import MOST_WAITING, Lane
from loopan.editor.worker import reply
from loopan.errors import LimitError, LoopanError
from loopan.formats import native
from loopan.loading import load
from loopan.model import Model
from loopan.sampling import simulate

CHAIN = "kelp *-> urchin; urchin *-> otter"


def asked(model, **more):
    return {"model": native.write(load(model))} | more


def dense(size):
    choose = random.Random(1).choice
    rows = [[-1 if i == j else choose((1, -1)) for j in range(size)] for i in range(size)]
    return Model.from_matrix(rows)


def test_the_verdict_and_the_loops_are_the_librarys():
    assert reply("verdict", asked("1I-3-D"))["verdict"] == "U_ii"
    answer, result = (
        reply("share", asked("1I-3-D")),
        diagnose("1I-3-D", rules=False, remedies=False),
    )
    assert answer["share"] == result.stable.share
    assert answer["loops"][0]["loop"] == result.modes[0].loop
    assert "<math" in reply("conditions", asked("1I-3-D"))["lead"]


def test_a_cascade_is_coloured_but_not_in_a_model_that_is_never_stable():
    marks = reply("responses", asked(load(CHAIN, self_limit=True), press={"otter": 1}))["marks"]
    assert [mark[:3] for mark in marks] == [
        ("kelp", "▲", 1),
        ("urchin", "▼", -1),
        ("otter", "▲", 1),
    ]
    assert reply("responses", asked(CHAIN, press={"otter": 1}))["marks"] == []


def test_only_signs_that_are_not_proved_get_an_estimate():
    model = load(f"{CHAIN}; kelp -> otter", self_limit=True)
    marks = reply("simulated", asked(model, press={"urchin": 1}))["marks"]
    result = simulate(model, press="urchin")
    assert [name for name, *_ in marks] == ["otter"]
    assert f"{max(x.share for x in result.response('otter')):.0%}" in marks[0][1]


def test_a_headline_holds_what_its_proof_assumes():
    answer = reply("certain", asked("kelp *-> urchin; kelp --* kelp"))
    assert answer["headline"] == "Stable at all strengths, with uncertain links taken as present"


@pytest.mark.parametrize("task", ["verdict", "responses", "share", "simulated", "conditions"])
def test_names_stay_text(task):
    model = load("1I-3-D").renamed({"x1": "<img src=x>"})
    answer = reply(task, asked(model, press={"<img src=x>": 1}))
    assert "<img" not in answer["lead"] + answer["more"]


@pytest.mark.parametrize("kind", ["stability", "conditions", "report"])
def test_what_was_assumed_in_reading_reaches_the_exports(kind):
    document = documents.first(load(CHAIN, self_limit=True))
    content = base64.b64decode(reply("export", document | {"kind": kind})["content"]).decode()
    assert "Added a negative self-effect to 3 of 3" in " ".join(content.split())


async def in_lane(lane, work):
    try:
        return await asyncio.wait_for(work(), 50)
    finally:
        await lane.close()


# Counting its terms takes far longer than these tests wait.
ENDLESS = asked(dense(27), kind="stability")


def test_withdrawn_work_is_stopped_and_does_not_pile_up():
    lane = Lane(["export", "certain"], patience=0.1, seconds=600, eager=False)

    async def work():
        await lane.run("certain", asked(CHAIN))
        worker = lane._worker
        heap = [asyncio.create_task(lane.run("export", ENDLESS)) for _ in range(MOST_WAITING + 1)]
        await asyncio.sleep(0.05)
        with pytest.raises(LimitError, match="too many"):
            await lane.run("certain", asked(CHAIN))
        for task in heap:
            task.cancel()
        await asyncio.wait(heap)
        return await lane.run("certain", asked(CHAIN)), worker.returncode

    answer, status = asyncio.run(in_lane(lane, work))
    assert answer["headline"] == "Never stable"
    assert status is not None


def test_work_past_its_time_is_stopped_with_a_message():
    lane = Lane(["export"], patience=0, seconds=0.1, eager=False)
    with pytest.raises(LoopanError, match=r"stopped after 0\.1 s"):
        asyncio.run(in_lane(lane, lambda: lane.run("export", ENDLESS)))


def test_advice_names_a_flag_as_the_command_line_takes_it():
    content = base64.b64encode(b"from,to,type\nhare,grass,grazing\n").decode()
    error = reply("open", {"name": "links.csv", "content": content})["error"]
    assert "--type 'grazing=->'" in error
