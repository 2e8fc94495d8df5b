"""Running a batch on Dask. Only the workers need mecdash: the scheduler sees bytes and standard functions."""

import functools
import importlib.util
import operator
import pickle
import queue
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from mecdash.jobs.batch import Answer, Executor, Item, packed
from mecdash.model.errors import InputError

_CONNECT_TIMEOUT_S = 10
_QUIET_S = 1.0


def on_dask(address: str, notify: Callable[[str], object]) -> Executor:
    """The cluster at `address`. `notify` hears why work is waiting."""

    def run(function: Callable[[Item], Answer], items: Sequence[Item]) -> Generator[tuple[int, Answer]]:
        try:
            import distributed
        except ImportError:
            raise InputError('a scheduler needs Dask: pip install "dask[distributed]"') from None
        try:
            client: Any = distributed.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            try:
                yield from _results(client, function, items, functools.cache(notify))
            except (distributed.KilledWorker, CancelledError, OSError, ImportError, AttributeError) as error:
                raise InputError(
                    f"the Dask cluster at {address} gave up: {error}; its workers need this same mecdash"
                ) from None

    return run


def _check_workers(client: Any, notify: Callable[[str], object]) -> None:
    found = client.run(importlib.util.find_spec, "mecdash", on_error="ignore")
    if lacking := [worker for worker, spec in found.items() if spec is None]:
        raise InputError(
            f"the Dask worker at {lacking[0]} lacks mecdash; install it on every worker, and restart them"
        )
    if not found:
        start = f"dask worker {client.scheduler.address}"
        notify(f"The Dask scheduler has no worker. Waiting for one; start it with: {start}")


def _results(
    client: Any, function: Callable[[Item], Answer], items: Sequence[Item], notify: Callable[[str], object]
) -> Generator[tuple[int, Answer]]:
    _check_workers(client, notify)
    # The function and its scenario travel once. A task, unlike scattered data, outlives a worker.
    shared = client.submit(pickle.loads, packed(functools.partial(_call, function)), pure=False)
    futures = client.map(operator.call, [shared] * len(items), list(map(pickle.dumps, items)), pure=False)
    index_of, ended = {future.key: index for index, future in enumerate(futures)}, queue.SimpleQueue[Any]()
    for future in futures:
        future.add_done_callback(ended.put)
    while index_of:
        try:
            future = ended.get(timeout=_QUIET_S)
        except queue.Empty:
            _check_workers(client, notify)
            continue
        if future.status == "error":
            _check_workers(client, notify)
        yield index_of.pop(future.key), future.result()


def _call(function: Callable[[Any], Answer], item: bytes) -> Answer:
    return function(pickle.loads(item))
