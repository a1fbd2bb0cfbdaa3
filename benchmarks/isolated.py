"""Running a measurement in a fresh process, to learn its peak memory."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any


def in_fresh_process(measure: Callable[..., dict[str, Any]], *arguments: Any) -> dict[str, Any]:
    """The measurement's row, with the process's peak in ``megabytes``."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_with_peak, measure, *arguments).result()


def _with_peak(measure: Callable[..., dict[str, Any]], *arguments: Any) -> dict[str, Any]:
    row = measure(*arguments)
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would include the parent's peak
        return row | {"megabytes": int(status.read_text().split("VmHWM:")[1].split()[0]) // 2**10}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return row | {"megabytes": peak // (2**20 if sys.platform == "darwin" else 2**10)}
