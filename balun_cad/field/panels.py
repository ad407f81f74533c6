"""Where to put the panels: finer round arcs, towards corners and in narrow gaps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from balun_cad.field.boundary import Conductor, Interface
from balun_cad.geometry.boolean import SIDESTEP
from balun_cad.numerics import Complexes, Reals

_SAMPLES = np.linspace(0, 1, 33)
_PER_RADIAN = 2.0
_PER_CORNER = 2.5
_PER_E_FOLD = 0.9  # panels for each factor e of distance from a corner of another edge
_PER_GAP = 3.0
_PER_WIRE = 2.0
_PER_COAT = 0.8  # panels along a coated wire for each thickness of its coat


class Panels(NamedTuple):
    starts: Complexes
    ends: Complexes
    owners: NDArray[np.intp]  # the interface that each lies on


class Grading:
    """One smooth map from panel number to position, so that two meshes of it differ only in scale."""

    def __init__(self, interfaces: Sequence[Interface], fineness: float) -> None:
        edges = [each.edge for each in interfaces]
        self._start, self._end = np.array([e.start for e in edges]), np.array([e.end for e in edges])
        self._half_sweep = np.array([e.sweep / 2 for e in edges])
        self._lengths = np.array([e.length for e in edges])
        joined = abs(self._end[:, None] - self._start) < 2 * SIDESTEP
        turn = abs(np.array([e.direction(1) for e in edges])[:, None] - [e.direction(0) for e in edges])
        beyond = np.array([id(each.outside) for each in interfaces])
        smooth = joined & (turn < 0.05) & (beyond[:, None] == beyond)
        self._sharp_start, self._sharp_end = ~smooth.any(axis=0), ~smooth.any(axis=1)

        rows = np.arange(len(edges))[:, None]
        middles = self._at(rows, self._graded(rows, (_SAMPLES[1:] + _SAMPLES[:-1]) / 2))
        steps = np.diff(self._graded(rows, _SAMPLES), axis=1) * self._lengths[:, None]
        curvature = 2 * abs(self._half_sweep) / self._lengths
        density = np.maximum(_PER_RADIAN * curvature, _along_coats(interfaces))[:, None] + self._near_corners(middles)
        density += self._in_gaps(interfaces, middles, curvature) + _beside_wires(interfaces, middles)
        for_corners = _PER_CORNER * (1.0 * self._sharp_start + self._sharp_end)[:, None] / steps.shape[1]
        self._tally = np.pad(np.cumsum(density * steps + for_corners, axis=1), ((0, 0), (1, 0))) + 1e-6 * _SAMPLES
        self._counts = np.ceil(fineness * self._tally[:, -1]).astype(int)

    def panels(self, multiple: int) -> Panels:
        counts = self._counts * multiple
        places = [
            np.interp(np.arange(count + 1) * (tally[-1] / count), tally, _SAMPLES)
            for count, tally in zip(counts, self._tally, strict=True)
        ]
        rows = np.repeat(np.arange(len(counts)), counts + 1)
        nodes = self._at(rows, self._graded(rows, np.concatenate(places)))
        same_edge = rows[1:] == rows[:-1]
        return Panels(nodes[:-1][same_edge], nodes[1:][same_edge], rows[1:][same_edge])

    def _graded(self, rows: NDArray[np.intp], even: Reals) -> Reals:
        """Cubic crowding at sharp ends, which keeps the error second order despite the singular charge."""
        rising = np.where(self._sharp_start[rows], even**3, even / 2)
        falling = np.where(self._sharp_end[rows], (1 - even) ** 3, (1 - even) / 2)
        return rising / (rising + falling)

    def _at(self, rows: NDArray[np.intp], shares: Reals) -> Complexes:
        half = self._half_sweep[rows] + 1e-30  # a line is the limit of an arc
        reach = np.sin(shares * half) / np.sin(half)
        return self._start[rows] + (self._end - self._start)[rows] * reach * np.exp(1j * (shares - 1) * half)

    def _near_corners(self, points: Complexes) -> Reals:
        corners = np.concatenate([self._start[self._sharp_start], self._end[self._sharp_end]])
        own = np.minimum(abs(self._start[:, None] - corners), abs(self._end[:, None] - corners)) < 2 * SIDESTEP
        distances = np.where(own[:, None, :], np.inf, abs(points[:, :, None] - corners))
        return _PER_E_FOLD / np.maximum(distances.min(axis=2, initial=np.inf), 1e-3 * self._lengths[:, None])

    def _in_gaps(self, interfaces: Sequence[Interface], every_point: Complexes, curvature: Reals) -> Reals:
        """Between round conductors the charge varies over about sqrt(gap × radius)."""
        nets = np.array([each.inside.net if isinstance(each.inside, Conductor) else "" for each in interfaces])
        nearest = np.zeros(every_point.shape)
        for k in np.flatnonzero(nets != "").tolist():
            edge, rows = interfaces[k].edge, (nets != nets[k]) & (nets != "")
            points = every_point[rows]
            if edge.sweep:
                towards = (points - edge.centre) / (edge.at(0.5) - edge.centre)
                shares = 0.5 + np.angle(towards) / edge.sweep
            else:
                shares = ((points - edge.start) / (edge.end - edge.start)).real
            gap = np.maximum(abs(points - self._at(np.array(k), np.clip(shares, 0, 1))), SIDESTEP)
            bend = abs(np.sign(self._half_sweep) * curvature + np.sign(edge.sweep) * curvature[k])[rows, None]
            tightness = np.clip(3 * gap * bend, 1e-3, 1) ** -0.15  # a chord's sag counts for more in a tighter gap
            nearest[rows] = np.maximum(nearest[rows], tightness * np.sqrt(bend / (gap * (2 + gap * bend))))
        return _PER_GAP * nearest


def _beside_wires(interfaces: Sequence[Interface], points: Complexes) -> Reals:
    """On a flat dielectric face, the charge varies over the distance to the nearest round conductor's centre."""
    wires = [each.edge for each in interfaces if each.edge.sweep > 0 and isinstance(each.inside, Conductor)]
    flat = np.array([not (each.edge.sweep or isinstance(each.inside, Conductor)) for each in interfaces])
    distances = np.maximum(abs(points[:, :, None] - [edge.centre for edge in wires]), [edge.radius for edge in wires])
    return _PER_WIRE * flat[:, None] / distances.min(axis=2, initial=np.inf)


def _along_coats(interfaces: Sequence[Interface]) -> Reals:
    """Chords much longer than a wire's enamel is thick would cut through it."""
    density = np.zeros(len(interfaces))
    arcs = [(k, each.edge, isinstance(each.inside, Conductor)) for k, each in enumerate(interfaces) if each.edge.sweep]
    for k, coat, _ in (arc for arc in arcs if not arc[2]):
        for j, metal, _ in (arc for arc in arcs if arc[2]):
            thickness = abs(coat.radius - metal.radius)
            if abs(coat.centre - metal.centre) < thickness / 2:
                density[[j, k]] = np.maximum(density[[j, k]], _PER_COAT / max(thickness, coat.radius / 25))
    return density
