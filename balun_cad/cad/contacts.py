"""Which solids touch, and which pass through each other."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import cadquery as cq
import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BOPAlgo import BOPAlgo_Builder
from OCP.BRepBndLib import BRepBndLib

from balun_cad.cad import PER_METRE
from balun_cad.cad.step import Solid
from balun_cad.geometry.space import Point, as_point

TOUCH = 5e-4  # mm. A wider gap is a gap
_LEAST_OVERLAP = 1e-4  # mm³


class Contact(NamedTuple):
    first: Solid
    second: Solid
    place: Point
    overlap: float  # m³; 0 if they only touch


def contacts(pairs: Iterable[tuple[Solid, Solid]]) -> list[Contact]:
    box = cache(_box)
    near = ((a, b) for a, b in pairs if not box(a).IsOut(box(b)))
    return [contact for a, b in near if (contact := _contact(a, b))]


def lies_on(sleeve: Solid, core: Solid) -> bool:
    """Whether the bore of a sleeve is on a core: tried at each of its ends."""
    flats = [face for face in sleeve.shape.Faces() if face.geomType() == "PLANE" and face.innerWires()]
    corners = [face.innerWires()[0].Vertices()[0] for face in flats]
    return all(corner.distance(core.shape.Shells()[0]) < 20 * TOUCH for corner in corners)


def _box(solid: Solid) -> Bnd_Box:
    box = Bnd_Box()
    BRepBndLib.Add_s(solid.shape.wrapped, box, False)
    box.Enlarge(TOUCH)
    return box


def _contact(first: Solid, second: Solid) -> Contact | None:
    """Split both solids by each other. A piece that came from both is an overlap, and a shared vertex a touch."""
    builder = BOPAlgo_Builder()
    builder.AddArgument(first.shape.wrapped)
    builder.AddArgument(second.shape.wrapped)
    builder.SetFuzzyValue(TOUCH)
    builder.SetNonDestructive(True)
    builder.SetCheckInverted(False)  # each was found valid when it was read
    builder.Perform()

    def pieces(solid: Solid) -> set[cq.Shape]:
        split = ([cq.Shape.cast(new) for new in builder.Modified(old.wrapped)] or [old] for old in solid.pieces)
        return {piece for some in split for piece in some}

    own, other = pieces(first), pieces(second)
    if shared := [piece for piece in own & other if piece.Volume() > _LEAST_OVERLAP]:
        largest = max(shared, key=lambda piece: piece.Volume())
        volume = sum(piece.Volume() for piece in shared) / PER_METRE**3
        return Contact(first, second, as_point(np.array(largest.Center().toTuple()) / PER_METRE), volume)
    corners = [{vertex for piece in some for vertex in piece.Vertices()} for some in (own, other)]
    if touching := corners[0] & corners[1]:
        return Contact(first, second, as_point(np.min([v.toTuple() for v in touching], axis=0) / PER_METRE), 0.0)
    return None
