import math
import re
from itertools import count
from types import SimpleNamespace

import pytest

from loopan import counting
from loopan.counting import Budget, budget
from loopan.errors import InputError, LimitError
from tests.counting.oracles import full, random_matrix

COUNTS = [counting.term_counts, counting.permanent, counting.minor_permanents]


@pytest.mark.parametrize("name", ["seconds", "memory"])
@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf, "5"])
def test_a_budget_must_be_a_positive_number(name, value):
    with pytest.raises(InputError, match=f"{name} must be a positive"):
        Budget(**{name: value})


@pytest.mark.parametrize("function", COUNTS)
def test_a_refusal_gives_the_block_the_cost_and_the_remedy(function):
    matrix = [[int(j <= max(i, 35)) for j in range(40)] for i in range(40)]
    with pytest.raises(LimitError, match=r"block of 36 .* estimated \d.* GB.* seconds=\d+"):
        function(matrix, Budget(seconds=1))


@pytest.mark.parametrize("function", COUNTS)
@pytest.mark.parametrize("allowed", [None, Budget(1e308, 10**400)])
def test_no_budget_starts_a_hopeless_count(function, allowed):
    with pytest.raises(LimitError, match=r"block of 90 .* over a year"):
        function(full(90), allowed)


@pytest.mark.parametrize("function", COUNTS)
@pytest.mark.parametrize("short", [{"seconds": 1e-4}, {"memory": 1e-6}, {"memory": 1e-300}])
def test_the_suggested_budget_is_enough(function, short):
    matrix = random_matrix(14, 0.6, 1, [1])
    with pytest.raises(LimitError) as refusal:
        function(matrix, Budget(**short))
    suggested = dict(re.findall(r"(seconds|memory)=([\d.e-]*\d)", str(refusal.value)))
    assert suggested.keys() == short.keys()
    assert function(matrix, Budget(**{k: float(v) for k, v in suggested.items()})) == function(
        matrix
    )


def test_leading_permanents_reach_further_with_more_time():
    reached = []
    for seconds in 1e-9, 0.01, 0.1:
        counts = counting.leading_permanents(full(70), Budget(seconds))
        reach = counts.index(None)
        assert counts == [math.factorial(k + 1) for k in range(reach)] + [None] * (70 - reach)
        reached.append(reach)
    assert 0 < reached[0] < reached[1] < reached[2]


def test_a_count_that_overruns_is_stopped(monkeypatch):
    monkeypatch.setattr(budget, "time", SimpleNamespace(process_time=count(step=1e5).__next__))
    with pytest.raises(LimitError, match="took longer than estimated"):
        counting.term_counts(full(12))
    assert counting.leading_permanents(full(12))[-3:] == [math.factorial(10), None, None]


def test_a_budget_cannot_grant_memory_that_the_machine_lacks(monkeypatch):
    monkeypatch.setattr(budget, "_installed_gigabytes", lambda: 1e-6)
    with pytest.raises(LimitError, match="this machine has"):
        counting.term_counts(full(12), Budget(memory=100))
