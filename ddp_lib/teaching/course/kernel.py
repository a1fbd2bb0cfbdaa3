"""Running a student's cells, so that no loop, crash or flood of output outlasts its limit."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from queue import Empty
from time import monotonic
from typing import Any

from ddp_lib.teaching.course import output_limit
from ddp_lib.teaching.course.checks import SEED_VARIABLE
from ddp_lib.teaching.publish.running import private_sockets

_GRACE = 20  # seconds for an interrupt to take effect, on a busy machine too
_MOST_KEPT = 20 * output_limit.MOST_OUTPUT  # characters, in case a cell lifts the kernel's limit
_OUTPUTS = ("stream", "display_data", "execute_result", "error")


class KernelLostError(Exception):
    """The kernel died, or ignored an interrupt."""


class Kernel:
    """One student's Python process."""

    def __init__(self, manager: Any, client: Any) -> None:
        self._manager, self._client = manager, client

    def run(self, code: str, timeout: float) -> tuple[list[Any], bool]:
        """The cell's outputs, and whether it ended in time. An error is an output."""
        from nbformat.v4 import output_from_msg

        request = self._client.execute(code, allow_stdin=False, stop_on_error=False)
        outputs: list[Any] = []
        size, in_time = 0, True
        deadline = monotonic() + timeout
        while True:
            if monotonic() > deadline:
                if not in_time:
                    raise KernelLostError(f"a cell ran past {timeout:g} s and could not be stopped")
                self._manager.interrupt_kernel()
                deadline, in_time = monotonic() + _GRACE, False
            try:
                message = self._client.get_iopub_msg(timeout=0.2)
            except Empty:
                if not self._manager.is_alive():
                    raise KernelLostError("the notebook crashed Python") from None
                continue
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["content"].get("execution_state") == "idle":
                return outputs, in_time
            if message["msg_type"] in _OUTPUTS:
                length = len(str(message["content"]))
                if size + length < _MOST_KEPT:
                    size += length
                    outputs.append(output_from_msg(message))


@contextmanager
def start_kernel(folder: Path, hidden_seed: int) -> Iterator[Kernel]:
    """A kernel that works in ``folder``. It is killed afterwards, with its child processes."""
    from jupyter_client.manager import KernelManager

    environment = os.environ | {SEED_VARIABLE: str(hidden_seed)}
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with private_sockets() as config:
        manager = KernelManager(kernel_name="python3", config=config)
        limit = [f"--ext={output_limit.__name__}"]
        manager.start_kernel(cwd=str(folder), env=environment, extra_arguments=limit, **silent)
        client = manager.client()
        try:
            client.start_channels()
            client.wait_for_ready(timeout=120)
            yield Kernel(manager, client)
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)
