"""The winding sheet's pictures, drawn from the same paths as the solids."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from balun_cad.catalog.cores import Core
from balun_cad.devices.wound.circuits import Wiring
from balun_cad.geometry.space import Path
from balun_cad.model.diagram import Diagram
from balun_cad.model.probes.passes import points_along
from balun_cad.rf.network import GROUND
from balun_cad.units import MM


def node_name(node: str) -> str:
    return "GROUND" if node == GROUND else node.upper()


def _circle(radius: float) -> list[complex]:
    return [cmath.rect(radius, k * math.tau / 90) for k in range(91)]


def top_view(title: str, core: Core, bundles: Sequence[Sequence[tuple[str, Path]]], room: float) -> Diagram:
    """`room` is the paper's millimetres for the core and its leads."""
    plans = [[(letter, points_along(path, core.od / 150)) for letter, path in bundle] for bundle in bundles]
    reach = max(np.hypot(*points[:, :2].T).max() for bundle in plans for _, points in bundle)
    ratio = max(
        each
        for each in (0.2, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15)
        if each == 0.2 or 2 * reach / MM * each <= room
    )
    scale, picture, count = ratio / MM, Diagram(), 0
    for diameter in (core.od, core.id):
        picture.outline(*_circle(diameter / 2 * scale))
    for bundle in plans:
        for ticks, (_, points) in enumerate(bundle):
            _draw_wire(
                picture,
                (points[:, 0] + 1j * points[:, 1]) * scale,
                points[:, 2],
                core.id / 2 * scale,
                core.od / 2 * scale,
                ticks,
            )
        for end, digit in ((0, "1"), (-1, "2")):
            tips = [complex(*points[end, :2]) * scale for _, points in bundle]
            middle = sum(tips) / len(tips)
            out = middle / abs(middle)
            for k, ((letter, _), tip) in enumerate(zip(bundle, tips, strict=True)):
                fanned = middle + out * (7 + 1j * 5.6 * (k - (len(tips) - 1) / 2))
                picture.outline(tip, fanned - 2.8 * out)
                picture.say(fanned, letter + digit)
        mean = np.mean(
            [points[np.flatnonzero((points[1:, 2] > 0) & (points[:-1, 2] <= 0)), :2] @ [1, 1j] for _, points in bundle],
            axis=0,
        )
        for place in (mean * scale).tolist():
            count += 1
            crowded = abs(place) - 4 < 0.85 * sum(
                len(np.flatnonzero(np.diff(np.sign(b[0][1][:, 2])) > 0)) for b in plans
            )
            if not crowded or count % 5 == 0 or count == 1:
                picture.say(place * (1 - 3.6 / abs(place)), str(count))
    picture.say(
        1j * (core.od / 2 * scale + 9 if len(plans) == 1 else reach * scale + 14), f"{title}, from above, {ratio:g}:1"
    )
    return picture


def _draw_wire(picture: Diagram, plan: np.ndarray, heights: np.ndarray, inner: float, outer: float, ticks: int) -> None:
    hidden = (heights < 0) & (abs(plan) > inner) & (abs(plan) < outer)
    changes = [0, *(np.flatnonzero(hidden[1:] != hidden[:-1]) + 1).tolist(), len(plan) - 1]
    for first, last in pairwise(changes):
        if hidden[first]:
            picture.hidden(plan[first], plan[last])
            continue
        picture.wire(*plan[first : last + 1 : 3].tolist(), plan[last])
        over = np.flatnonzero((abs(plan[first:last]) > inner) & (abs(plan[first:last]) < outer)) + first
        if len(over) > 2:
            a, b = plan[over[0]], plan[over[-1]]
            way = (b - a) / abs(b - a)
            for tick in range(ticks):
                at = a + (b - a) * (0.25 + 0.18 * ticks) + way * tick * 0.9
                picture.wire(at - 0.7j * way, at + 0.7j * way)


def schematic(wiring: Wiring, letters: Sequence[Sequence[str]]) -> Diagram:
    """Each wire as a coil with a dot at its start. Ends with the same name are joined."""
    picture = Diagram()
    for core, names in enumerate(letters):
        x, wires = 98.0 * core, [wire for bundle in wiring.bundles(core) for wire in bundle]
        picture.say(complex(x + 22, 14), f"core {core + 1}" if len(letters) > 1 else "one core; a dot marks each start")
        for y in (8, 9):
            picture.outline(complex(x + 10, y), complex(x + 34, y))
        for k, (letter, (start, finish)) in enumerate(zip(names, wires, strict=True)):
            left = complex(x, -10 * k)
            humps = [
                left + 13 + 6 * hump - cmath.rect(3, -step * math.pi / 8) for hump in range(4) for step in range(9)
            ]
            picture.wire(left, *humps, left + 44)
            picture.dots.append(left + 8.6 + 2.6j)
            for at, text in (
                (3 + 2.6j, letter + "1"),
                (40 + 2.6j, letter + "2"),
                (-10, node_name(start)),
                (54, node_name(finish)),
            ):
                picture.say(left + at, text)
    return picture
