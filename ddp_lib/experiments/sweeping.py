"""Running a grid in parallel, so that a killed sweep can resume."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack
from functools import cache
from time import perf_counter
from typing import Any

from ddp_lib.errors import InputError, NoScheduleError, VariantError, require
from ddp_lib.experiments.grid import Run, read_grid
from ddp_lib.experiments.store import open_store, record_machine
from ddp_lib.io.files import PathLike
from ddp_lib.solving import solve

Row = dict[str, Any]


def sweep(
    grid: PathLike | Mapping[str, Any],
    table: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Counter[str]:
    """Give the CSV file ``table`` a row for each run of the grid that it lacks.

    Runs go to ``workers`` processes (all cores by default), or to the Dask cluster at the address
    ``scheduler``. Each row is saved as it finishes. Returns the number of new rows by status:
    ``done``, ``capped`` by the time limit, ``refused`` by the algorithm, or ``failed``.
    """
    joblib, tqdm = require("joblib", "sweep"), require("tqdm", "sweep").tqdm
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    runs = read_grid(grid)
    statuses: Counter[str] = Counter()
    with ExitStack() as stack:
        if scheduler:
            stack.enter_context(_client(scheduler))
            stack.enter_context(joblib.parallel_config(backend="dask"))
        store = stack.enter_context(open_store(table))
        pending = [run for run in runs if run not in store.done]
        if pending:
            record_machine(table, fresh=not store.done)
        bar = tqdm(total=len(runs), initial=len(runs) - len(pending), disable=not progress)
        stack.enter_context(bar)
        for row in _rows(joblib, pending, workers or -1):
            store.append(row)
            statuses[row["status"]] += 1
            bar.update()
    return statuses


def _client(address: str) -> Any:
    distributed = require("distributed", "dask")
    try:
        return distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _rows(joblib: Any, runs: Sequence[Run], workers: int) -> Iterator[Row]:
    """A row for each run, even if one kills its worker."""
    pending = dict.fromkeys(runs)
    while pending:
        parallel = joblib.Parallel(workers, return_as="generator_unordered", batch_size=1)
        try:
            for run, row in parallel(joblib.delayed(_tagged)(run) for run in list(pending)):
                del pending[run]
                yield row
        except BrokenProcessPool:
            # The culprit is among the runs that had been handed out. Try those one at a time.
            for run in list(pending)[: 2 * joblib.effective_n_jobs(workers)]:
                del pending[run]
                try:
                    yield joblib.Parallel(2)([joblib.delayed(measure)(run)])[0]
                except BrokenProcessPool:
                    yield run._asdict() | {"status": "failed", "message": "its process died"}


def _tagged(run: Run) -> tuple[Run, Row]:
    return run, measure(run)


@cache
def _load_solvers() -> None:
    """So that no run is charged for an import."""
    for module in ("networkx", "pulp", "ddp_lib.exact.branching", "ddp_lib.model.frontier"):
        require(module, "sweep")


def measure(run: Run) -> Row:
    """The run's row. An error becomes its status and message."""
    row = run._asdict()
    try:
        _load_solvers()
        instance = run.instance()
        started = perf_counter()
        try:
            result = solve(instance, run.algorithm, run.time_limit)
            row["status"] = "capped" if result.stopped else "done"
            for name in ("drones", "reserved", "lower_bound", "optimal"):
                row[name] = getattr(result, name)
        except NoScheduleError as error:
            row |= {"status": "capped", "lower_bound": error.lower_bound, "optimal": False}
        row["seconds"] = round(perf_counter() - started, 6)
        row |= {"omega": instance.omega, "psi": round(float(instance.psi), 6)}
        return row | {"deliveries": len(instance.deliveries)}
    except Exception as error:
        status = "refused" if isinstance(error, VariantError) else "failed"
        return row | {"status": status, "message": " ".join((str(error) or repr(error)).split())}
