"""Does anything wound pass through anything else? The kernel is too slow on coils, so their centre lines answer."""

from collections.abc import Sequence

import numpy as np

from balun_cad.cad.step import Solid
from balun_cad.model.circuit import Findings
from balun_cad.model.probes.passes import distances_to, points_along

_SQUEEZE = 0.97  # of the diameters: what sampling and rounding may take off a true touch


def check_windings(solids: Sequence[Solid], findings: Findings) -> None:
    wound = [solid for solid in solids if solid.label.wound]
    if not wound:
        return
    from scipy.spatial import KDTree  # only wound kinds wait for it

    outsides = {solid.label.cable: solid for solid in wound if solid.label.cable}.values()
    lines = [(wire, points_along(wire.centre_line, wire.girth / 8)) for wire in outsides]
    trees = [KDTree(points) for _, points in lines]
    for k, (wire, points) in enumerate(lines):
        for ring in (solid for solid in wound if not solid.label.cable and solid.label.role != "hardware"):
            if distances_to(points, ring.ring).min() < _SQUEEZE * wire.girth / 2:
                findings.fail(
                    "geometry", f"{wire.label.name} and {ring.label.name} overlap. Move one, or wind it looser."
                )
        pairs = trees[k].query_pairs(_SQUEEZE * wire.girth, output_type="ndarray")
        if (np.diff(pairs, axis=1) > 24).any():  # three diameters along it, which no bend brings back so near
            findings.fail("geometry", f"Two turns of {wire.label.name} overlap. Spread them.")
        for (other, _), tree in zip(lines[:k], trees, strict=False):
            if trees[k].count_neighbors(tree, _SQUEEZE * (wire.girth + other.girth) / 2):
                findings.fail("geometry", f"{wire.label.name} and {other.label.name} overlap. Move one.")
