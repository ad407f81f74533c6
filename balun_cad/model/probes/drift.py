"""How far a line's constants move when one tolerance is at its limit."""

from collections.abc import Sequence

import numpy as np

from balun_cad import field
from balun_cad.errors import GeometryError
from balun_cad.geometry import outline
from balun_cad.geometry.outline import Edge, Region
from balun_cad.model.circuit import Tolerance
from balun_cad.model.parts import Body, cut_through
from balun_cad.model.probes.stations import Station, Stretch
from balun_cad.numerics import Reals

_SAMPLES = 16


def drift(
    bodies: Sequence[Body], nets: tuple[str, str], stretches: Sequence[Stretch], z: Reals, tolerance: Tolerance
) -> tuple[Reals, Reals]:
    """The relative change in L and in C at each z."""
    varied = [body for body in bodies if body.label.name in tolerance.parts]
    present = np.any([(body.breaks[0] < z) & (z < body.breaks[-1]) for body in varied], axis=0)
    owner = np.minimum(np.searchsorted([stretch.end for stretch in stretches], z), len(stretches) - 1)
    if tolerance.feature == "eps_r":
        # The dielectric's share of C grows as εr − 1 if it lies along the field, and more slowly otherwise.
        filled = np.array([1 - 1 / stretch.middle.field.eps_eff for stretch in stretches])
        return 0 * z, present * filled[owner] * tolerance.limit / max((varied[0].label.eps_r or 1) - 1, 0.01)

    chosen = _spread_out([stretches[k] for k in np.unique(owner[present])])
    changes = [(each.z, change) for each in chosen if (change := _change(bodies, nets, each, tolerance))]
    if not changes:
        return 0 * z, 0 * z
    places, values = [place for place, _ in changes], np.array([change for _, change in changes])
    return present * np.interp(z, places, values[:, 0]), present * np.interp(z, places, values[:, 1])


def _spread_out(stretches: Sequence[Stretch]) -> list[Station]:
    """The middle of the longest stretch in each of a few bins, which keeps clear of spacers and joints."""
    bins: dict[int, Stretch] = {}
    for stretch in sorted(stretches, key=lambda each: each.length):
        share = (stretch.middle.z - stretches[0].start) / (stretches[-1].end - stretches[0].start)
        bins[int(share * _SAMPLES)] = stretch
    return [bins[k].middle for k in sorted(bins)]


def _change(
    bodies: Sequence[Body], nets: tuple[str, str], station: Station, tolerance: Tolerance
) -> tuple[float, float] | None:
    cut = cut_through(bodies, station.z)
    if tolerance.feature == "height":  # whatever lies on a thicker layer rises with it
        low, high = outline.bounds(edge for label, region in cut if label.name in tolerance.parts for edge in region)
        media = [label.medium(_warped(region, low, high, 1j * tolerance.limit)) for label, region in cut]
    else:
        media = [
            label.medium(_varied(region, tolerance) if label.name in tolerance.parts else region)
            for label, region in cut
        ]
    try:
        after = field.solve(media, nets, station.fineness)
    except GeometryError:  # the tolerance closes the gap here; the neighbouring stations show how steeply
        return None
    before = station.field
    return after.inductance[0, 0] / before.inductance[0, 0] - 1, after.capacitance[0, 0] / before.capacitance[0, 0] - 1


def _varied(region: Region, tolerance: Tolerance) -> Region:
    limit = tolerance.limit
    match tolerance.feature:
        case "od":
            return outline.offset(region, outside=limit / 2)
        case "id":
            return outline.offset(region, bore=-limit / 2)
        case "faces":
            return outline.offset(region, faces=-limit)
        case "shift_x":
            return outline.moved(region, limit)
        case "shift_y":
            return outline.moved(region, 1j * limit)
    return outline.moved(_warped(region, *outline.bounds(region), limit), -limit / 2)


def _warped(region: Region, low: complex, high: complex, growth: complex) -> Region:
    """With the box from `low` to `high` stretched by `growth`, which lies along x or y."""

    def moved(point: complex) -> complex:
        return point + growth * min(max(((point - low) / growth).real / ((high - low) / growth).real, 0), 1)

    return tuple(Edge(moved(edge.start), moved(edge.end), edge.sweep) for edge in region)
