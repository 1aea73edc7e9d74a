"""Run shards of one problem on a Dask client, or on a cluster that lasts for the call."""

import logging
import queue
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any, Self, TypeVar

from bicliques._core.arguments import optional_whole_number, thread_count
from bicliques._core.control import Stopped
from bicliques._core.jobs import Job
from bicliques.graphs.optional import require

T = TypeVar("T")

# With this many shards a thread, the last to finish leaves the others idle only briefly.
SHARDS_PER_THREAD = 16
_SECONDS_PER_WAIT = 0.05


class Cluster:
    """The workers of one call. A local cluster starts only when there is work for it."""

    def __init__(self, client: Any, threads: int | None) -> None:
        self._distributed = require("distributed", "bicliques.distributed")
        if client is not None and not isinstance(client, self._distributed.Client):
            raise TypeError(f"client must be a dask.distributed.Client, not {client!r}")
        if client is not None and client.status != "running":
            raise ValueError(f"the client is {client.status}, not running")
        self._client = client
        self._n_local_workers = thread_count(threads)
        self._task_threads = 1 if client is None else optional_whole_number("threads", threads) or 1
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._exits.close()

    @property
    def n_threads(self) -> int:
        if self._client is None:
            return self._n_local_workers
        return max(sum(self._client.nthreads().values()), 1)

    def run(
        self, task: Callable[[Any, Any, Job], T], problem: object, shards: Sequence[Any], job: Job
    ) -> Iterator[T]:
        """Yield `task(problem, shard, a worker's job)` for every shard, as each finishes."""
        if not shards:
            return
        client = self._client or self._start_local_cluster()
        # A task's result, unlike scattered data, is made again if every worker that has it dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = client.submit(_itself, problem, pure=False)
        futures = client.map(
            _run_shard,
            [_Sealed(shard) for shard in shards],
            key=f"bicliques-{uuid.uuid4().hex}",
            pure=False,
            task=task,
            problem=shared,
            threads=self._task_threads,
        )
        self._exits.callback(_release, [*futures, shared])
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        job.begin(len(shards))
        while job.control.done < len(shards):
            try:
                answer = finished.get(timeout=_SECONDS_PER_WAIT).result()
            except queue.Empty:
                if client.status in ("closing", "closed"):
                    raise ConnectionError("the connection to the Dask scheduler was lost") from None
            else:
                job.control.advance(1)
                yield answer
            job.draw()

    def _start_local_cluster(self) -> Any:
        cluster = self._distributed.LocalCluster(
            n_workers=self._n_local_workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=0,  # the kernels check memory themselves, and nothing can be spilled
            silence_logs=logging.ERROR,
        )
        self._exits.enter_context(cluster)
        return self._exits.enter_context(self._distributed.Client(cluster, set_as_default=False))


class _Sealed:
    """Keeps Dask from searching a shard's tuples for tasks and keys."""

    def __init__(self, content: object) -> None:
        self.content = content


def _release(futures: list[Any]) -> None:
    """Dask cancels a task that no one holds. A traceback would hold them after an error."""
    for future in futures:
        future.release()


def _itself(problem: T) -> T:
    return problem


def _run_shard(shard: _Sealed, task: Callable[[Any, Any, Job], T], problem: Any, threads: int) -> T:
    worker = require("distributed", "bicliques.distributed").get_worker()
    key = worker.get_current_task()

    def stop_if_cancelled() -> None:
        """Dask cannot stop a running task, and a shard may be hours long."""
        if getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled":
            raise Stopped

    return task(problem, shard.content, Job("shard", threads=threads, watch=stop_if_cancelled))
