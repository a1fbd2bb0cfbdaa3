"""Grading one notebook: the instructor's cells, the student's answers, and a fresh kernel."""

import secrets
import shutil
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ddp_lib.course.kernel import Kernel, KernelLostError, start_kernel
from ddp_lib.course.notebooks import UNANSWERED, marks, read, student_copy

_MOST_BYTES = 50_000_000
# Before each test: undo any change to the checks or to the student's seed.
_RESET = (
    "import importlib as _i; seed = {seed}\n"
    "checks = _i.reload(_i.import_module('ddp_lib.course.checks'))\n"
)


@dataclass
class Outcome:
    """What came of a submission."""

    notebook: Any = None
    """As it was executed; None if there was nothing to run."""
    passed: set[str] = field(default_factory=set)
    written: dict[str, str] = field(default_factory=dict)
    """The written answers that were given."""
    notes: dict[str, str] = field(default_factory=dict)
    """For each question that failed, why."""
    problems: list[str] = field(default_factory=list)


def grade_submission(
    source: Path, path: Path, seed: int, hidden_seed: int, timeout: float
) -> Outcome:
    """Run the submission at ``path``. Whatever is wrong with it ends up in the outcome."""
    outcome = Outcome()
    if not path.is_file():
        others = [other.name for other in path.parent.glob("*.ipynb")]
        outcome.problems.append(
            f"{path.name} is missing" + (f" (found {others[0]})" if others else "")
        )
        return outcome
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise ValueError(f"it is above {_MOST_BYTES // 10**6} MB")
        outcome.notebook = _merge(read(source), student_copy(read(source)), read(path), outcome)
    except Exception as error:  # nbformat has no one error for a damaged notebook
        return Outcome(problems=[f"{path.name} is corrupt: {str(error)[:80]}"])

    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        shutil.copytree(source.parent, scratch, dirs_exist_ok=True, ignore=lambda *_: [source.name])
        try:
            with start_kernel(Path(scratch), hidden_seed) as kernel:
                for cell in outcome.notebook.cells:
                    if cell.cell_type == "code":
                        _run(kernel, cell, seed, timeout, outcome)
        except KernelLostError as error:
            outcome.problems.append(f"{error}; the tests after it earn nothing")
    return outcome


def _merge(source: Any, released: Any, submitted: Any, outcome: Outcome) -> Any:
    """The source notebook, with the student's answers and added code cells in their places."""
    from nbformat.v4 import new_code_cell

    known = {marks(cell).get("grade_id") for cell in source.cells} - {None}
    given: dict[str, str] = {}
    added: dict[str | None, list[Any]] = {None: []}  # by the last known cell before them
    last = None
    for cell in submitted.cells:
        name = marks(cell).get("grade_id")
        if name in known and name not in given:
            last, given[name] = name, str(cell.source)
        elif cell.cell_type == "code" and "injected-parameters" not in cell.metadata.get(
            "tags", ()
        ):
            added.setdefault(last, []).append(new_code_cell(str(cell.source)))

    cells = added[None]
    for cell, blank in zip(source.cells, released.cells, strict=True):
        fields = marks(cell)
        name = fields.get("grade_id")
        if fields.get("solution"):
            cell.source = given.get(name, blank.source)
            if name not in given:
                outcome.problems.append(f"the answer cell {name} was deleted")
            elif fields.get("grade") and cell.source.strip() not in ("", UNANSWERED, blank.source):
                outcome.written[name] = cell.source
        elif fields.get("grade") and given.get(name, "").split() != blank.source.split():
            outcome.notes[name] = (
                f"the test cell {name} was {'edited' if name in given else 'deleted'}"
            )
            outcome.problems.append(outcome.notes[name])
        # A code cell with no id is the student's to change, and came back among the added ones.
        if name or cell.cell_type != "code":
            cells += [cell, *(added.get(name, []) if name else [])]
    source.cells = cells
    return source


def _run(kernel: Kernel, cell: Any, seed: int, timeout: float, outcome: Outcome) -> None:
    fields = marks(cell)
    name = fields.get("grade_id", "an added cell")
    is_test = fields.get("grade") and not fields.get("solution")
    if is_test and name in outcome.notes:
        return
    code, token = cell.source, secrets.token_hex(8)
    if "parameters" in cell.metadata.get("tags", ()):
        code += f"\nseed = {seed}"
    if is_test:  # a pass is the token, printed last; the mere absence of an error is not enough
        code = f"{_RESET.format(seed=seed)}{code}\nprint(flush=True); print({token!r})"
    cell.outputs, in_time = kernel.run(code, timeout)
    streams = [output for output in cell.outputs if output.output_type == "stream"]
    errors = [output for output in cell.outputs if output.output_type == "error"]
    if not in_time:
        outcome.problems.append(f"{name} ran past {timeout:g} s and was stopped")
    if not is_test:
        return
    if in_time and not errors and any(token in output.text for output in streams):
        outcome.passed.add(name)
    elif in_time and errors:
        kind = "" if errors[-1].ename == "AssertionError" else f"{errors[-1].ename}: "
        outcome.notes[name] = f"{kind}{errors[-1].evalue}"[:600]
    else:
        outcome.notes[name] = "the test did not finish"
    for output in streams:
        output.text = output.text.replace(token, "")
