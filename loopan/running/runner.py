"""A function over a sequence of tasks: stored results first, then computed ones, in order."""

import json
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

from loopan.errors import InputError
from loopan.files import PathLike
from loopan.parameters import option
from loopan.progress import progress, silence
from loopan.running import cluster, local
from loopan.running.store import encode, open_store


def run(
    function: Callable[[Any], Any],
    tasks: Sequence[Any],
    *,
    label: str,
    identity: Mapping[str, Any],
    workers: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
    threads: bool = False,
) -> Generator[Any, None, None]:
    """``function(task)`` for each task, in task order, however and wherever it is computed.

    `function` is importable, or a partial of such a function, and depends on its arguments
    alone. Tasks are picklable, and best take 0.05 to 2 seconds each; how work is cut into tasks
    must not depend on `workers`. Every result passes through JSON, so tuples and arrays come back
    as lists and keys as text. Leaving the loop early, or closing the generator, stops the work.

    `workers` is the number of local cores: by default all, once the work has proved long enough
    to repay starting them. With `threads` they are threads, which start at no cost and suit a
    function that spends its time in a compiled kernel. `scheduler` is the address of a Dask
    cluster to use instead. `store` is a file that results stream to and a later call resumes
    from; `identity` holds everything that the results depend on, so that another run's store is
    refused. `label` names the work in the progress display.

    >>> list(run(sum, [(1, 2), (3, 4)], label="Adding", identity={"work": "sums"}))
    [3, 7]
    """
    encoded = partial(_encoded, function)
    if scheduler is None:
        compute = partial(local.results, encoded, workers=local.checked(workers), threads=threads)
    elif workers is None:
        compute = partial(cluster.results, encoded, address=cluster.checked(scheduler))
    else:
        raise InputError(
            f"{option('workers')} counts this machine's cores, and {option('scheduler')} uses "
            "every worker of the cluster instead; give one of them"
        )
    return _results(compute, tasks, label, identity, store)


def _encoded(function: Callable[[Any], Any], task: Any) -> str:
    with silence():
        return encode(function(task))


def _results(
    compute: Callable[[Sequence[Any], int], Generator[str, None, None]],
    tasks: Sequence[Any],
    label: str,
    identity: Mapping[str, Any],
    path: PathLike | None,
) -> Generator[Any, None, None]:
    with ExitStack() as stack:
        meter = stack.enter_context(progress(label, len(tasks)))
        store, done = None, 0
        if path is not None:
            store = stack.enter_context(open_store(path, identity, len(tasks)))
            for text in store.replay():
                done += 1
                meter.advance()
                yield json.loads(text)
        if done < len(tasks):
            for text in stack.enter_context(closing(compute(tasks, done))):
                if store is not None:
                    store.append(text)
                meter.advance()
                yield json.loads(text)
