"""The kernel that runs a student's cells, against loops and floods of output."""

import pytest
from nbformat.v4 import new_code_cell

from ddp_lib.teaching.course import kernel as kernels
from ddp_lib.teaching.course.output_limit import MOST_OUTPUT, NOTICE
from ddp_lib.teaching.course.submission import Outcome, _run
from ddp_lib.teaching.publish.running import own_kernel

FLOODS = [
    "print('x' * 999)",
    "print('x' * 999, flush=True)",
    "print('x' * 999, file=sys.stderr)",
    "display('x' * 999)",
]


@pytest.fixture
def kernel(tmp_path):
    with own_kernel(), kernels.start_kernel(tmp_path, 1) as started:
        started.run("import sys", 60)
        yield started


def test_an_endless_flood_is_stopped_and_the_kernel_goes_on(kernel):
    for flood in FLOODS:
        outputs, in_time = kernel.run(f"while True: {flood}", 2)
        assert not in_time and len(str(outputs)) < 2 * MOST_OUTPUT
        assert kernel.run("print(6 * 7)", 60)[0][-1].text.endswith("42\n")


def test_a_test_that_prints_a_great_deal_still_passes(kernel):
    for flood in FLOODS:
        fields = {"nbgrader": {"grade": True, "grade_id": "loud"}}
        cell = new_code_cell(f"for _ in range(1500): {flood}", metadata=fields)
        outcome = Outcome("")
        _run(kernel, cell, 1, 60, outcome)
        assert outcome.passed == ["loud"] and not outcome.problems
        assert "xxx" in str(cell.outputs[0]) and len(str(cell.outputs)) < 2 * MOST_OUTPUT
        assert sum(NOTICE in output.get("text", "") for output in cell.outputs) == 1


def test_a_cell_that_ignores_the_interrupt_loses_the_kernel(kernel, monkeypatch):
    monkeypatch.setattr(kernels, "_GRACE", 0.5)
    kernel.run("import signal", 60)
    with pytest.raises(kernels.KernelLostError, match="could not be stopped"):
        kernel.run("signal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass", 2)
