"""Pictures as plain data: labelled bars in lanes, over time or over energy."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ddp_lib.core.model.clock import NUMBERS, Clock
from ddp_lib.core.model.instance import Instance
from ddp_lib.core.model.items import Delivery
from ddp_lib.core.model.numbers import Number
from ddp_lib.core.model.schedule import Duty
from ddp_lib.core.paper import colour
from ddp_lib.io.explain import brief

Lanes = Sequence[Sequence[Delivery]]
Shades = Mapping[str, int]
"""For each delivery's id, a position in the palette. Any other delivery is grey."""


class Bar(NamedTuple):
    """``style`` is empty, or ``now``, ``waiting``, ``added``, ``service`` or ``fault``."""

    start: float
    end: float
    lane: int
    label: str = ""
    short: str = ""
    """The label for a narrow bar."""
    shade: int | None = None
    style: str = ""
    key: str = ""
    """What the bar stands for, where a reader can pick it up."""


class Band(NamedTuple):
    """A stop, drawn behind all the lanes."""

    start: float
    end: float
    label: str
    kind: str


@dataclass(frozen=True)
class Scene:
    """One picture. Lanes count from 0, downwards."""

    lanes: Sequence[str]
    bars: Sequence[Bar]
    extent: tuple[float, float]
    axis: str = "time"
    """What the horizontal axis measures; empty if it is not to scale."""
    title: str = ""
    bands: Sequence[Band] = ()
    marks: Sequence[tuple[float, str]] = ()
    """Vertical lines, each with a label."""
    links: Sequence[tuple[float, int, float, int]] = ()
    """Lines from a place in one lane to a place in another."""
    notes: Sequence[str] = ()
    """A remark at the end of each lane."""
    tall: bool = False
    """Whether a lane must hold two lines of text."""


def as_data(scene: Scene, clock: Clock = NUMBERS) -> dict[str, Any]:
    """The scene for the page's renderer, ready for :func:`json.dumps`."""
    start, end = scene.extent
    ticks = []
    if clock.kind != "number":
        step = clock.tick_step(end - start)
        times = range(step * int(max(0, start) // step + 1), int(end) + 1, step)
        ticks = [(time, clock.show(time)) for time in times]
    bars, bands = ([part._asdict() for part in parts] for parts in (scene.bars, scene.bands))
    return vars(scene) | {"bars": bars, "bands": bands, "ticks": ticks}


def names(deliveries: Iterable[Delivery]) -> str:
    """The ids, in launch order."""
    return " ".join(d.id for d in sorted(deliveries, key=lambda d: d.launch))


def tag(delivery: Delivery) -> str:
    """The id, with the cost in brackets."""
    return f"{delivery.id} ({brief(delivery.cost)})"


def numbered(name: str, count: int) -> list[str]:
    """Names for so many lanes."""
    return [f"{name} {n}" if name else "" for n in range(1, count + 1)]


def shades_of(groups: Iterable[Iterable[Delivery]]) -> dict[str, int]:
    """A shade for each group."""
    return {d.id: shade for shade, group in enumerate(groups) for d in group}


def flight(delivery: Delivery, lane: int, shade: int | None, style: str = "") -> Bar:
    """A delivery's bar over time."""
    start, end = float(delivery.launch), float(delivery.rendezvous)
    return Bar(start, end, lane, tag(delivery), delivery.id, shade, style, delivery.id)


def in_time(
    day: Instance,
    lanes: Lanes | None = None,
    name: str = "",
    *,
    shades: Shades | None = None,
    title: str = "",
    marks: Sequence[tuple[float, str]] = (),
    stress: Container[Delivery] = (),
) -> Scene:
    """Deliveries over the day's time: by default all, in the fewest lanes and one shade."""
    lanes = colour(day.deliveries) if lanes is None else lanes
    bars = [
        flight(d, lane, 0 if shades is None else shades.get(d.id), "now" if d in stress else "")
        for lane, members in enumerate(lanes)
        for d in members
    ]
    bands = [
        Band(float(s.arrival), float(s.departure), f"{s.id}: {s.kind}", s.kind)
        for s in day.stations
    ]
    times = [float(time) for item in day.deliveries + day.stations for time in item[1:3]]
    extent = min(times, default=0), max(times, default=1)
    return Scene(numbered(name, len(lanes)), bars, extent, "time", title, bands, marks)


def one_by_one(day: Instance, shades: Shades) -> Scene:
    """A lane for each delivery, with its exact interval and cost, for working by hand."""
    scene = in_time(day, [[d] for d in day.by_launch], shades=shades)
    notes = [f"[{brief(d.launch)}, {brief(d.rendezvous)}] {brief(d.cost)}" for d in day.by_launch]
    stops = [f"[{brief(s.arrival)}, {brief(s.departure)}]" for s in day.stations]
    bands = [b._replace(label=f"{b.kind} {s}") for b, s in zip(scene.bands, stops, strict=True)]
    bars = [bar._replace(label=bar.short) for bar in scene.bars]
    return replace(scene, bars=bars, notes=notes, bands=bands, title=f"B = {brief(day.battery)}")


def on_drones(
    day: Instance, schedule: Sequence[Duty], *, shades: Shades | None = None, title: str = ""
) -> Scene:
    """A schedule, with a lane for each drone and its services marked."""
    lanes = [[day.by_id[id_] for id_ in duty.deliveries] for duty in schedule]
    scene = in_time(day, lanes, "drone", shades=shades)
    services = [
        Bar(float(service.start), float(service.end), lane, style="service")
        for lane, duty in enumerate(schedule)
        for service in duty.services
    ]
    return replace(scene, bars=[*scene.bars, *services], title=title)


def stacked(
    blocks: Lanes,
    battery: Number,
    name: str = "block",
    *,
    shades: Shades | None = None,
    title: str = "",
    marks: Sequence[tuple[float, str]] = (),
    stress: Container[Delivery] = (),
    added: Mapping[str, Number] | None = None,
) -> Scene:
    """A lane for each block, with its costs laid end to end, and any cost ``added`` to one."""
    bars, loads = [], []
    for lane, block in enumerate(blocks):
        load: Number = 0
        for d in block:
            shade = 0 if shades is None else shades.get(d.id)
            span = float(load), float(load + d.cost)
            bars.append(Bar(*span, lane, tag(d), brief(d.cost), shade, "now" * (d in stress)))
            load += d.cost
            if extra := (added or {}).get(d.id):
                text = f"+{brief(extra)}"
                bars.append(Bar(float(load), float(load + extra), lane, text, text, shade, "added"))
                load += extra
        loads.append(brief(load) if block else "")
    full = (float(battery), f"B = {brief(battery)}")
    lanes = numbered(name, len(blocks))
    return Scene(lanes, bars, (0, full[0]), "energy", title, marks=[*marks, full], notes=loads)


def of_costs(
    packing: Sequence[Sequence[Number]],
    battery: Number,
    title: str = "",
    marks: Sequence[tuple[float, str]] = (),
    sizes: Iterable[Number] = (),
    stress: Container[Number] = (),
) -> Scene:
    """Blocks of bare costs, with a shade for each size. Scenes that share ``sizes`` match."""
    sizes = sorted({*sizes, *(cost for costs in packing for cost in costs)}, reverse=True)
    blocks = [[Delivery(str(cost), 0, 0, cost) for cost in costs] for costs in packing]
    shades = {str(cost): n for n, cost in enumerate(sizes)}
    outlined = [d for block in blocks for d in block if d.cost in stress]
    scene = stacked(blocks, battery, shades=shades, title=title, marks=marks, stress=outlined)
    return replace(scene, bars=[bar._replace(label=bar.short) for bar in scene.bars])
