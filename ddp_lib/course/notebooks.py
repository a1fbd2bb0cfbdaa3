"""Reading assignments' notebooks, and making the copy that the book shows."""

import re
from pathlib import Path
from typing import Any

from ddp_lib.errors import require
from ddp_lib.io.files import write_text

_SOLUTION = re.compile(r"^([ \t]*)#+ BEGIN SOLUTION$.*?^[ \t]*#+ END SOLUTION$", re.M | re.S)
_HIDDEN = re.compile(r"\s*^[ \t]*#+ BEGIN HIDDEN TESTS$.*?^[ \t]*#+ END HIDDEN TESTS$", re.M | re.S)
UNANSWERED = "YOUR ANSWER HERE"


def read(path: Path) -> Any:
    """A notebook, in the current format."""
    return require("nbformat", "book").reads(path.read_text("utf-8-sig"), as_version=4)


def write(notebook: Any, path: Path) -> None:
    """Save a notebook, and make its folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    write_text(path, require("nbformat", "book").writes(notebook) + "\n")


def marks(cell: Any) -> Any:
    """The cell's nbgrader fields: ``grade_id``, ``solution``, ``grade``, ``points``."""
    return cell.metadata.get("nbgrader", {})


def student_copy(notebook: Any) -> Any:
    """Remove the solutions, the hidden tests, and every output that follows a solution."""
    answered = False
    for cell in notebook.cells:
        code, solution = cell.cell_type == "code", marks(cell).get("solution")
        answered = answered or solution
        stub = "# YOUR CODE HERE\nraise NotImplementedError()" if code else UNANSWERED
        cell.source, regions = _SOLUTION.subn(r"\1" + stub.replace("\n", "\n\\1"), cell.source)
        if solution and not regions:
            cell.source = stub
        cell.source = _HIDDEN.sub("", cell.source)
        if code and answered:
            cell.outputs, cell.execution_count = [], None
    return notebook
