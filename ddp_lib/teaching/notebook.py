"""Small helpers that keep set-up code out of the chapters' story."""

import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ddp_lib.errors import require
from ddp_lib.teaching.publish.parameters import mended
from ddp_lib.teaching.publish.project import current

__all__ = ["data", "explore", "say", "setup", "source", "table"]


def setup() -> None:
    """Apply the book's figure theme, and give papermill's parameters their defaults' types."""
    from ddp_lib.io import plot

    plot.use_theme()
    if shell := _shell():
        shell.user_ns.update(mended(shell.user_ns["In"]))


def _shell() -> Any:
    """The running IPython, if there is one."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def data(name: str | os.PathLike[str]) -> Path:
    """The path itself if there is such a file, else the file of that name in the book's data."""
    bundled = current() / "data" / name
    return bundled if bundled.exists() and not Path(name).exists() else Path(name)


def _display(kind: str, content: str, **options: Any) -> None:
    module = require("IPython.display", "notebook")
    module.display(getattr(module, kind)(content, **options))


def say(text: str) -> None:
    """Show Markdown prose, so that the numbers in it can come from the run."""
    _display("Markdown", inspect.cleandoc(text))


def source(function: Callable[..., Any]) -> None:
    """Show a function's code, so that a chapter never holds a second copy of it."""
    _display("Markdown", f"```python\n{inspect.getsource(function)}```")


def table(rows: Any, digits: int = 2) -> None:
    """Show a frame, or a list of dictionaries, as a table with no index."""
    frame = require("pandas", "plot").DataFrame(rows)

    def number(value: float) -> str:
        return f"{round(value, digits):,.{0 if value == int(value) else digits}f}"

    is_terse = all(
        len(str(cell)) <= 20 for cell in frame.select_dtypes(exclude="number").values.flat
    )
    classes = "ddp-figures" if is_terse else None  # whose cells the book keeps on one line
    html = frame.to_html(index=False, border=0, na_rep="", float_format=number, classes=classes)
    _display("HTML", f'<div class="ddp-table tex2jax_ignore mathjax_ignore">{html}</div>')


def explore(draw: Callable[..., Any], **ranges: Any) -> None:
    """Sliders for ``draw``'s arguments in JupyterLab; under papermill, its default figure."""
    kernel = getattr(_shell(), "kernel", None)
    # A runner that accepts no input has nobody behind it to move a slider.
    if kernel and kernel.get_parent()["content"].get("allow_stdin"):
        require("ipywidgets", "notebook").interact(draw, **ranges)
    else:
        draw()
