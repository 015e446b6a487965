"""The Python interface to batch jobs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from designs.support.errors import InputError
from hppda_search.catalog.catalog import Catalog, as_catalog
from hppda_search.discovery.result import interruptible
from hppda_search.jobs.cluster import DaskPool, connect
from hppda_search.jobs.driver import BatchPlan, BatchResult, Driver
from hppda_search.jobs.job import make_job, read_job
from hppda_search.runtime.pool import LocalPool
from hppda_search.runtime.workers import worker_count

if TYPE_CHECKING:
    from distributed import Client

JobLike = str | Path | Sequence[Mapping[str, object]]


def plan_batch(job: JobLike, *, catalog: Catalog | str | Path | None = None) -> BatchPlan:
    """The searches that `run_batch` would run now. Nothing is written.

    Args:
        job: A job file, or its tables as a list of dicts.
        catalog: The catalog or folder whose journal says what is finished.

    Returns:
        The tasks that are left, and their total time.

    Raises:
        InputError: The job has a mistake. The message gives its line or table.

    Examples:
        >>> job = [{"K": "7-8", "K_prime": 3, "max_rows": 16}]
        >>> print(*plan_batch(job, catalog="no-such-folder").searches, sep="; ")
        K=8 K'=3 max_rows=16 seed=0 seconds=10; K=7 K'=3 max_rows=16 seed=0 seconds=10
    """
    return _driver(job, catalog).plan


def run_batch(
    job: JobLike,
    *,
    catalog: Catalog | str | Path | None = None,
    workers: int | None = None,
    client: Client | str | None = None,
    progress: bool = False,
    on_interrupt: Callable[[BatchResult], None] | None = None,
) -> BatchResult:
    """Run the searches of a job that the journal lacks, and spread the finds among its cells.

    Finds are saved as they are made. A task that fails is listed, and does not end the job.

    Args:
        job: A job file, or its tables as a list of dicts.
        catalog: The catalog or folder to start from and save in. The journal lies beside it.
        workers: The local processes to use; by default one per core.
        client: A Dask client, which stays open, or a scheduler's address, in place of `workers`.
        progress: Whether to show a bar, and to say when kernels are compiled, on standard error.
        on_interrupt: Called with the result so far after Ctrl-C or SIGTERM, before the
            `KeyboardInterrupt` goes on.

    Returns:
        The counts of tasks, the failures, the gains, the ids of the new records, and which of
        those beat the usual catalog.

    Raises:
        InputError: The job has a mistake, or the scheduler cannot be reached.
        UndecidedError: The scheduler was lost, or has no worker that can be used.
        OSError: The disk is full.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> job = [{"K": 6, "K_prime": 2, "max_rows": 16, "trials": 0}]
        >>> with TemporaryDirectory() as folder:
        ...     result = run_batch(job, catalog=f"{folder}/catalog", workers=1)
        >>> print(result.done, result.failed)
        1 0
    """
    if workers is not None and client is not None:
        raise InputError("give `workers=` or a scheduler, not both")
    driver = _driver(job, catalog)
    with interruptible(driver.result, on_interrupt, progress), ExitStack() as stack:
        dask = stack.enter_context(connect(client)) if isinstance(client, str) else client
        pool = LocalPool(worker_count(workers)) if dask is None else DaskPool(dask)
        driver.run(pool, progress=progress)
    return driver.result()


batch = run_batch
"""`run_batch` under the name of its command."""


def _driver(job: JobLike, catalog: Catalog | str | Path | None) -> Driver:
    checked = read_job(job) if isinstance(job, str | Path) else make_job(job)
    return Driver(checked, as_catalog(catalog))
