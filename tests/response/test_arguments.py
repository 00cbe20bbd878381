"""Arguments as Python users give them."""

import numpy as np
import pytest

from loopan import compare, paths, press, sensitivity, simulate, weigh
from loopan.errors import InputError

FORK = "a -> b; b -> c; a -* c; a -* a; b -* b; c -* c"


def test_whole_numbers_may_come_from_numpy_but_are_not_booleans():
    assert sensitivity(FORK, level=np.int64(2)).to_dict() == sensitivity(FORK, level=2).to_dict()
    assert len(paths(FORK, "a", "c", limit=np.int64(1)).paths) == 1
    with pytest.raises(InputError, match=r"^level must"):
        sensitivity(FORK, level=True)


def test_one_name_is_not_split_into_two():
    for result in press(FORK), sensitivity(FORK), compare(FORK, FORK):
        with pytest.raises(InputError, match="two variables"):
            result["ab"]


def test_press_and_simulate_take_the_same_presses():
    assert press(FORK, press=simulate(FORK, press="a=-", draws=1).press).press == {"a": -1}
    for analysis in press, simulate:
        assert analysis(FORK, press=None).press == {}
        assert analysis(FORK, press=["a=up", "b=down"]).press == {"a": 1, "b": -1}
        for bad in 3, "a=high":
            with pytest.raises(InputError, match="press"):
                analysis(FORK, press=bad)


def test_observations_may_be_in_words():
    words, signs = "c=up when a=up and b=down", "c=+ when a=+ and b=-"
    assert simulate(FORK, observe=words, draws=10) == simulate(FORK, observe=signs, draws=10)


def test_none_is_no_ordering():
    assert simulate(FORK, order=None, draws=10) == simulate(FORK, draws=10)


def test_a_generator_of_observations_reaches_every_model():
    observed = (x for x in ["c=+"])
    result = weigh(FORK, FORK, press="a", observe=observed, order=None, draws=100)
    assert [x.posterior for x in result.candidates] == [0.5, 0.5]


def test_a_list_of_models_is_not_read_as_a_matrix():
    with pytest.raises(InputError, match="one by one"):
        weigh([FORK, FORK], press="a")
