"""Rearrange a chapter's cells for the web. The stored notebook keeps Jupyter's order."""

import json
from typing import Any

Cell = dict[str, Any]


def _tagged(cell: Cell, *tags: str) -> bool:
    return any(tag in cell["metadata"].get("tags", ()) for tag in tags)


def _merge_captions(cells: list[Cell]) -> list[Cell]:
    """A Markdown cell tagged ``caption`` becomes the caption of the figure before it."""
    kept: list[Cell] = []
    for cell in cells:
        if _tagged(cell, "caption"):
            text = "".join(cell["source"]).strip().removeprefix("*").removesuffix("*")
            kept[-1]["metadata"].setdefault("mystnb", {})["figure"] = {"caption": text}
        else:
            kept.append(cell)
    return kept


def _move_setup(cells: list[Cell]) -> list[Cell]:
    """The parameters and imports go under "What to change", if the chapter has that section."""
    setup = [cell for cell in cells if _tagged(cell, "parameters", "setup")]
    story = [cell for cell in cells if cell not in setup]
    for n, cell in enumerate(story, 1):
        if "".join(cell["source"]).startswith("## What to change"):
            for hidden in setup:
                hidden["metadata"].setdefault("mystnb", {})["code_prompt_show"] = "show the set-up"
            return story[:n] + setup + story[n:]
    return cells


def rearrange(app: Any, name: str, source: list[str]) -> None:
    """Rewrite a notebook's source as Sphinx reads it."""
    if str(app.env.doc2path(name)).endswith(".ipynb"):
        notebook = json.loads(source[0])
        notebook["cells"] = _move_setup(_merge_captions(notebook["cells"]))
        source[0] = json.dumps(notebook)
