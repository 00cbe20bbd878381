"""Running on this machine."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from multiprocessing import active_children

import numpy as np
import pytest

from loopan import progress
from loopan.errors import InputError, LimitError, LoopanError
from loopan.running import local
from loopan.running import run as run_labelled
from tests.running import work

run = partial(run_labelled, label="Test", identity={})
posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")


@pytest.mark.parametrize("threads", [False, True])
@pytest.mark.parametrize("workers", [None, 1, 2, 3])
def test_results_do_not_depend_on_the_workers(workers, threads):
    results = run(work.draw, range(60), workers=workers, threads=threads)
    assert list(results) == [work.draw(task) for task in range(60)]


@pytest.mark.parametrize("workers", [None, 2])
def test_no_tasks_give_no_results(workers):
    assert list(run(work.draw, [], workers=workers)) == []


def test_results_pass_through_json_even_in_this_process():
    results = [(1, 2), {3: np.int64(4)}, np.array([0.1, np.inf])]
    assert list(run(results.__getitem__, range(3))) == [[1, 2], {"3": 4}, [0.1, np.inf]]


def test_quick_work_stays_in_this_process(tmp_path):
    list(run(partial(work.logged, tmp_path, seconds=0), range(5)))
    assert work.computed(tmp_path) == {os.getpid(): [0, 1, 2, 3, 4]}


def test_long_work_is_shared_and_each_task_runs_once(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "_SECONDS_WORTH_SHARING", 0.1)
    monkeypatch.setattr(local, "_cores", lambda: 2)
    list(run(partial(work.logged, tmp_path), range(20)))
    by_process = work.computed(tmp_path)
    assert len(by_process) == 2
    assert sorted(task for tasks in by_process.values() for task in tasks) == list(range(20))


def test_work_runs_only_a_bounded_way_ahead_of_a_slow_task():
    begun = []

    def first_is_slow(task):
        begun.append(task)
        time.sleep(0.2 * (task == 0))

    results = run(first_is_slow, range(10**12), workers=2, threads=True)
    next(results)
    results.close()
    assert len(begun) <= 128


@pytest.mark.parametrize("threads", [False, True])
def test_stopping_early_ends_the_workers(threads):
    before = set(active_children()), set(threading.enumerate())
    for result in run(work.draw, range(10**12), workers=2, threads=threads):
        if result[0] == 3:
            break
    assert set(active_children()) <= before[0]
    assert set(threading.enumerate()) <= before[1]


def test_stopping_early_leaves_no_thread_sending_a_task_too_large_for_the_pipe():
    before = set(threading.enumerate())
    load = bytes(3_000_000)

    def large(task):
        time.sleep(0.02)
        return len(load)

    results = run(large, range(10**12), workers=2)
    assert next(results) == len(load)
    results.close()
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("workers", [1, 2])
def test_the_first_failure_is_raised_after_the_results_before_it(workers):
    seen = []
    with pytest.raises(ArithmeticError, match="task 5"):
        seen.extend(run(work.fail_from_five, range(50), workers=workers))
    assert seen == [0, 1, 2, 3, 4]


def test_a_dead_worker_is_an_error_and_not_a_hang():
    with pytest.raises(LoopanError, match="a worker process died"):
        list(run(partial(work.die_unless_in, os.getpid()), range(9), workers=2))


@pytest.mark.parametrize("workers", [0, -1, 1.5, float("nan"), True, "2"])
def test_an_impossible_number_of_workers_is_refused_at_once(workers):
    with pytest.raises(InputError, match=r"^workers must be a whole number"):
        run(work.draw, range(3), workers=workers)


def test_a_huge_number_of_workers_is_refused():
    with pytest.raises(LimitError, match="cluster with scheduler"):
        run(work.draw, range(3), workers=10**6)


def script_output(tmp_path, text):
    (tmp_path / "script.py").write_text(text)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_script_needs_no_main_guard(tmp_path):
    script = """
from loopan.running import run
print("top")
def square(x): return x * x
print(sum(run(square, range(10), label="Test", identity={}, workers=2)))
"""
    assert script_output(tmp_path, script) == "top\n285\n"


def start(folder, tasks):
    return subprocess.Popen(
        work.command(folder, tasks, workers=2),
        cwd=work.ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@posix
@pytest.mark.parametrize("ending", ["Ctrl-C", "kill"])
def test_an_interrupted_run_leaves_no_worker_and_resumes(tmp_path, ending):
    store, tasks = tmp_path / "store.jsonl", 120
    with start(tmp_path, tasks) as first:
        work.until(lambda: len(work.records(store)) >= 3)
        if ending == "kill":
            first.kill()
        else:
            os.killpg(first.pid, signal.SIGINT)  # a terminal signals the whole group
        out, err = first.communicate(timeout=60)  # the pipes close when every worker has ended
    assert out == ""
    if ending == "Ctrl-C":
        assert first.returncode == 130
        assert [line for line in err.splitlines() if not line.startswith("Test: ")] == []
    kept = len(work.records(store))
    for log in tmp_path.glob("*.log"):
        log.unlink()

    with start(tmp_path, tasks) as second:
        out, _ = second.communicate(timeout=60)
    assert json.loads(out) == [work.draw(task) for task in range(tasks)]
    assert [record["task"] for record in work.records(store)] == list(range(tasks))
    redone = sorted(task for done in work.computed(tmp_path).values() for task in done)
    assert redone == list(range(kept, tasks))


def test_only_the_run_shows_progress_and_not_its_tasks(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)

    def metered(task):
        with progress.progress("Inner", 1) as meter:
            meter.advance()

    list(run(metered, range(2)))
    assert capsys.readouterr().err == "Test: 50%\n"
