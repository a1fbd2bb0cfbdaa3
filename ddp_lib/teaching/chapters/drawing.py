"""Scenes and walks as still figures."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ddp_lib.io.plot import theme
from ddp_lib.teaching.chapters.scenes import Bar, Scene
from ddp_lib.teaching.chapters.walks import Step
from ddp_lib.teaching.notebook import table

_LANE = 0.29  # inches
_LETTER = 0.071  # inches, in a bar's label
_STYLES: dict[str, dict[str, Any]] = {
    "now": {"ec": theme.INK, "lw": 2},
    "waiting": {"fc": "white", "ls": ":"},
    "added": {"fc": "white", "hatch": "////"},
    "fault": {"ec": theme.RED, "hatch": "///"},
}


def draw(*scenes: Scene, columns: int = 1) -> None:
    """Show the scenes as one figure, row by row."""
    rows = [scenes[n : n + columns] for n in range(0, len(scenes), columns)] or [()]
    lanes = [max((len(scene.lanes) for scene in row), default=0) + 0.3 for row in rows]
    margins = sum(0.55 + 0.25 * any(scene.title for scene in row) for row in rows) + 0.2
    lane = _LANE * min(1.6 if any(scene.tall for scene in scenes) else 1, 34 / sum(lanes))
    size = theme.WIDTH, lane * sum(lanes) + margins
    figure, grid = plt.subplots(
        len(rows), columns, figsize=size, height_ratios=lanes, squeeze=False, layout="constrained"
    )
    figure.set_layout_engine("constrained", h_pad=0.07, wspace=0.08)
    for ax in grid.flat[len(scenes) :]:
        ax.set_axis_off()
    for n, scene in enumerate(scenes):
        paint(grid.flat[n], scene, lanes[n // columns] - 0.3)
        if any(later.axis == scene.axis for later in scenes[n + columns :: columns]):
            grid.flat[n].set_xlabel("")
    figure.draw_without_rendering()  # settles the layout, and so the room for labels
    for ax, scene in zip(grid.flat, scenes, strict=False):
        label_bars(ax, scene)


def paint(ax: Axes, scene: Scene, lanes: float) -> None:
    """Everything but the bars' labels."""
    start, end = scene.extent
    margin = 0.012 * (end - start) or 0.5
    ax.set(xlim=(start - margin, end + margin), ylim=(max(lanes, 1) - 0.4, -0.6), xlabel=scene.axis)
    every = 1 + len(scene.lanes) // 30
    ax.set_yticks(range(0, len(scene.lanes), every), scene.lanes[::every], fontsize=9)
    ax.tick_params(axis="y", length=0)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.spines[["left", "top", "right"]].set_visible(False)
    ax.xaxis.set_visible(bool(scene.axis))
    ax.spines["bottom"].set_visible(bool(scene.axis))
    headed = scene.bands or any(text for _, text in scene.marks)
    ax.set_title(scene.title, loc="left", fontsize=10, pad=15 if headed else 4, parse_math=False)
    for band in scene.bands:
        ax.axvspan(band.start, band.end, color=theme.STOP_COLOURS[band.kind], lw=0, zorder=0)
        if len(scene.bands) <= 8:
            theme.label(ax, (band.start + band.end) / 2, -0.62, band.label, va="bottom")
    for x, text in scene.marks:
        side = "right" if x > start + 0.7 * (end - start) else "center"
        ax.axvline(x, color=theme.INK, lw=0.9, ls="--", zorder=3.5)
        theme.label(ax, x, -0.62, text, va="bottom", ha=side)
    for x1, lane1, x2, lane2 in scene.links:
        ax.plot([x1, x2], [lane1, lane2], "o-", color=theme.INK, lw=1.3, ms=3, zorder=4)
    for lane, note in enumerate(scene.notes if every == 1 else ()):
        theme.label(ax, end + 2 * margin, lane, note, ha="left")
    for bar in scene.bars:
        ax.add_patch(_box(bar))


def _box(bar: Bar) -> Rectangle:
    shade = theme.GREY if bar.shade is None else theme.colour(bar.shade)
    style = {"fc": theme.tint(shade, 0.2 if bar.shade is None else 0.4), "ec": shade, "lw": 0.9}
    height = 0.78
    if bar.style == "service":
        style, height = {"fc": theme.INK, "lw": 0}, 0.2
    corner = bar.start, bar.lane - height / 2
    style |= _STYLES.get(bar.style, {}) | {"zorder": 3 if bar.style == "now" else 2}
    return Rectangle(corner, bar.end - bar.start, height, **style)  # type: ignore[arg-type]


def label_bars(ax: Axes, scene: Scene) -> None:
    """Give each bar the longer of its labels that fits. A tiny bar is named beside it."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    width, height = (pixels / ax.figure.dpi for pixels in ax.get_window_extent().size)
    per_letter = _LETTER * (right - left) / width
    lines = [x for x, _ in scene.marks] + [x1 for x1, _, x2, _ in scene.links if x1 == x2]
    for bar in scene.bars if height / (bottom - top) > 0.13 else ():
        texts = [text for text in (bar.label, bar.short) if text]
        room = (bar.end - bar.start) / per_letter + 0.25
        if fitting := [text for text in texts if _width(text) + 0.5 * (len(text) < 3) <= room]:
            backing = {
                "fc": _box(bar).get_facecolor(),
                "lw": 0,
                "pad": 1.5 * bool(_box(bar).get_hatch()),
            }
            middle = _clear_of(lines, bar, per_letter * _width(fitting[0]))
            theme.label(ax, middle, bar.lane, fitting[0], bbox=backing)
            continue
        others = [b for b in scene.bars if b.lane == bar.lane and b is not bar]
        after = min([b.start for b in others if b.start > bar.start], default=scene.extent[1])
        before = max([b.end for b in others if b.start <= bar.start], default=scene.extent[0])
        beside = [
            (x, text, side)
            for text in texts
            for gap, x, side in (
                (after - bar.end, bar.end + 0.4 * per_letter, "left"),
                (bar.start - before, bar.start - 0.4 * per_letter, "right"),
            )
            if _width(text) + (0.5 if side == "left" else 4) <= gap / per_letter
        ]
        for x, text, side in beside[:1]:
            theme.label(ax, x, bar.lane, text, ha=side)


def _clear_of(lines: Sequence[float], bar: Bar, width: float) -> float:
    """The bar's middle, or if a line would cross a label there, that of its widest free part."""
    middle = (bar.start + bar.end) / 2
    cuts = sorted([bar.start, bar.end, *(x for x in lines if bar.start < x < bar.end)])
    start, end = max(pairwise(cuts), key=lambda part: part[1] - part[0])
    is_crossed = any(abs(x - middle) < 0.6 * width for x in lines)
    return (start + end) / 2 if is_crossed and end - start >= width else middle


def _width(text: str) -> int:
    return max(map(len, text.split("\n")))


def tell(steps: Sequence[Step], name: str = "") -> None:
    """Show a walk as a table. ``name`` says whose lines they are, where that is not plain."""
    line = f"line of {name}" if name else "line"
    table(
        {"step": n, line: step.line, "what happens": step.text} for n, step in enumerate(steps, 1)
    )


def film(steps: Sequence[Step], frames: int = 3, columns: int = 1) -> None:
    """Draw so many of a walk's steps, evenly spaced and ending with the last."""
    chosen = sorted({-(-len(steps) * k // frames) for k in range(1, frames + 1)} - {0})
    draw(*(replace(steps[n - 1].scene, title=f"after step {n}") for n in chosen), columns=columns)
