"""The slotted balun's parts, from its layout."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from balun_cad.catalog import Material
from balun_cad.devices.tapers import rods, supports
from balun_cad.devices.tapers.slotted_layout import Layout
from balun_cad.geometry import outline
from balun_cad.geometry.space import Frame, Y, Z, bent
from balun_cad.model.fixtures import comb
from balun_cad.model.parts import Part
from balun_cad.model.shapes import (
    Feature,
    MilledTube,
    Profile,
    Turned,
    Wire,
    drill,
    pointing,
    side_cut,
    simplified,
    value_at,
)
from balun_cad.model.spec import Shop
from balun_cad.model.stock import SpacerKeys, bar_for, tube_stock
from balun_cad.rf.lines import two_wire_spacing
from balun_cad.units import MM

NETS = ("centre", "shield")
_DOWN, _BACK = (0.0, -1.0, 0.0), (0.0, 0.0, -1.0)
_SPIGOT = 0.6  # of the post's diameter
_SHOULDER_GAP = 0.005 * MM  # keeps a flat shoulder from touching a round seat in a single point
_THREADS = ((6 * MM, 2.5 * MM, "M3"), (10 * MM, 3.3 * MM, "M4"), (14 * MM, 4.2 * MM, "M5"))


@dataclass(frozen=True)
class Post:
    z: float
    groove: float = 0.0


@dataclass(frozen=True)
class SlottedParts:
    layout: Layout
    rod_material: Material
    spacers: SpacerKeys
    shop: Shop

    @cached_property
    def post_diameter(self) -> float:
        return supports.spacer_diameter(self.spacers, self.layout.slot.rod)

    @cached_property
    def spacing(self) -> Profile:
        """From the rod's axis down to the return conductor's, at each of its corners."""
        layout, joint = self.layout, self.layout.joint
        level = [(z, joint.handover[0]) for z in (layout.lap[0], layout.bends[0])]
        spread = [(z, two_wire_spacing(joint.rod, layout.wanted(z))) for z in layout.bends[1:-1]]
        last = two_wire_spacing(joint.rod, layout.wanted(layout.end - layout.terminal / 2))
        corners = simplified((level[1], *spread, (layout.bends[-1], last)), (joint.handover[0] - joint.rod) / 400)
        return level[0], *corners, (layout.end, last)

    @cached_property
    def places(self) -> list[float]:
        """Of the posts: by the sag of rod and tube together, on whole millimetres from the tube's end."""
        layout, tube, room = self.layout, self.layout.slot.tube, 2 * self.post_diameter
        z = np.linspace(layout.start + room, layout.end - layout.terminal - room, 40)
        droops, gaps = [], []
        for place in z.tolist():
            radius = value_at(layout.rod, place)
            rod, slotted = outline.circle(0, radius), place < layout.lap[1]
            other = layout.slot.strip(value_at(layout.cut, min(place, layout.lap[0]))) if slotted else rod
            droops.append(supports.droop(rod, self.rod_material) + supports.droop(other, tube.material))
            gaps.append(tube.id / 2 - radius if slotted else value_at(self.spacing, place) - 2 * radius)
        joint = (layout.lap[0] - room, layout.bends[0] + room)
        places = supports.place(z, np.array(droops), np.array(gaps), self.spacers.count, [joint], room)
        return [layout.launch.length + round((place - layout.launch.length) / MM) * MM for place in places]

    @cached_property
    def posts(self) -> list[Post]:
        posts = [Post(z) for z in self.places]
        if not self.layout.refined:
            return posts
        bare, radii = self._conductors([], []), (_SPIGOT * self.post_diameter / 2, self.post_diameter / 2)
        fitted = self._conductors(posts, []) + self._posts(posts)
        return [replace(post, groove=supports.groove_depth(bare, fitted, NETS, post.z, radii)) for post in posts]

    @cached_property
    def joints(self) -> list[float]:
        layout = self.layout
        clear = [(post.z - self.post_diameter, post.z + self.post_diameter) for post in self.posts]
        clear += [(0.0, layout.start), (layout.end - 3 * layout.joint.rod, layout.end)]
        return rods.joint_places(self._rod_profile([]), self.shop.lathe_length, clear)

    def every_part(self) -> list[Part]:
        launch = self.layout.launch.parts("", NETS[1], Frame(), self.shop.show)
        layout, conductors = self.layout, self._conductors(self.posts, self.joints)
        thickness = min(max(layout.terminal / 4, 1.2 * MM), 5 * MM)
        jigs = [
            comb(f"spacing-jig-{number}", conductors[1:], z, thickness, f"JIG {number}", use, self.shop)
            for number, z, use in (
                (1, layout.lap[1] + thickness, "Sets the two conductors apart just past the lap while it is soldered."),
                (2, layout.end - 2 * thickness, "Sets the two conductors apart at the terminals."),
            )
        ]
        return [*conductors, *self._posts(self.posts), *launch, *jigs]

    def _conductors(self, posts: Sequence[Post], joints: Sequence[float]) -> list[Part]:
        return [self._tube(posts), *self._rod(posts, joints), self._return(posts)]

    def _tube(self, posts: Sequence[Post]) -> Part:
        layout, tube, start = self.layout, self.layout.slot.tube, self.layout.launch.length
        holes = (
            drill(
                (0, -tube.od / 2, post.z - start),
                Y,
                _SPIGOT * self.post_diameter,
                (tube.od - tube.id) / 2 + tube.id / 8,
                "through the floor",
            )
            for post in posts
            if post.z < layout.lap[0]
        )
        return Part(
            "outer",
            MilledTube(tube.od, tube.id, tuple((z - start, height) for z, height in layout.cut)),
            tube.material,
            "conductor",
            NETS[1],
            Frame((0, 0, start)),
            tuple(holes),
            stock=tube_stock(tube, self.shop.show),
            notes=("Hard-drawn tube can spring when it is opened. Check the slot width, and ease it back to size.",),
        )

    def _rod_profile(self, posts: Sequence[Post]) -> Profile:
        layout, half = self.layout, supports.GROOVE * self.post_diameter / 2
        stepped = layout.launch.rod != layout.slot.rod
        lead_in = ((layout.start, layout.launch.rod / 2), layout.rod[0]) if stepped else ()
        swells = layout.joint != layout.slot
        profile = (*layout.launch.nose, *lead_in, *(layout.rod[1:] if swells else layout.rod[-1:]))
        return rods.grooved(profile, [(post.z - half, post.z + half, post.groove) for post in posts if post.groove])

    @cached_property
    def terminal(self) -> tuple[float, float, str]:
        """The diameter and depth of the hole in each conductor's end, and what it is for."""
        diameter = self.layout.joint.rod
        threads = [(tap_drill, f"tap {name}") for least, tap_drill, name in _THREADS if diameter >= least]
        hole, note = threads[-1] if threads else (round(diameter / 2, 4), "solder cup")
        return hole, min(round(2.5 * hole, 4), 0.8 * self.layout.terminal), note

    def _rod(self, posts: Sequence[Post], joints: Sequence[float]) -> list[Part]:
        launch, (hole, depth, note) = self.layout.launch, self.terminal
        holes = []
        for post in posts:
            radius = value_at(self.layout.rod, post.z)
            holes.append(
                drill((0, -1.05 * radius, post.z), Y, self.post_diameter, 1.05 * radius, "flat bottom, press fit")
            )
        return rods.jointed_rod(
            self._rod_profile(posts),
            joints,
            holes,
            self.rod_material,
            NETS[0],
            self.shop.show,
            ((launch.jack.pin, launch.pin_hole), (hole, depth)),
            ("Size the hole in the tip to the connector's pin.", f"The hole in the load end is the terminal: {note}."),
        )

    def _return(self, posts: Sequence[Post]) -> Part:
        layout, diameter, (hole, depth, note) = self.layout, self.layout.joint.rod, self.terminal
        (first, feather), (last, underside) = layout.scarf
        slope, below = (underside - feather) / (last - first), underside - diameter
        scarf = [(first - MM, feather - slope * MM), (last, underside), (last, below), (first - MM, below)]
        taken = feather + layout.joint.handover[0] + diameter / 2
        deepest, run_out = self.shop.show.text(taken), self.shop.show.text(-taken / slope)
        cuts: list[Feature] = [
            drill(
                (0, 0, first - MM),
                Z,
                layout.slot.tube.od,
                last - first + MM,
                "seat: file, then lap on an offcut of the tube",
            ),
            side_cut(
                scarf,
                2 * diameter,
                f"scarf: a flat that takes {deepest} off the underside at the datum end, and runs out at {run_out}",
            ),
            drill((0, -self.spacing[-1][1], layout.end), _BACK, hole, depth, f"terminal: {note}"),
        ]
        for post in posts:
            if post.z > last:
                axis = -value_at(self.spacing, post.z)
                cuts.append(
                    drill(
                        (0, axis + diameter, post.z),
                        _DOWN,
                        _SPIGOT * self.post_diameter,
                        diameter,
                        "flat bottom, press fit",
                    )
                )
        path = bent([(0.0, -spacing, z) for z, spacing in self.spacing], 25 * diameter)
        return Part(
            "return",
            Wire(path, diameter),
            self.rod_material,
            "conductor",
            NETS[1],
            cuts=tuple(cuts),
            stock=bar_for(diameter, self.shop.show),
            notes=("Cut the scarf and the seat while the bar is straight. Bend it, then drill it.",),
        )

    def _posts(self, posts: Sequence[Post]) -> list[Part]:
        """Each is pressed into the rod as far as its axis, and stands on its shoulder on the other conductor."""
        layout, tube, radius, parts = self.layout, self.layout.slot.tube, self.post_diameter / 2, []
        for number, post in enumerate(posts, 1):
            if post.z < layout.lap[0]:
                shoulder, foot = math.sqrt(tube.id**2 / 4 - radius**2), tube.od / 2 + radius / 2
                note = "Flare the spigot outside the tube with a hot iron."
            else:
                before, foot, after = (value_at(self.spacing, post.z + side * radius) for side in (-1, 0, 1))
                shoulder = min(before, after) - layout.joint.rod / 2 * math.hypot(1, (after - before) / (2 * radius))
                note = "Both ends are a press fit."
            shoulder -= _SHOULDER_GAP
            shape = Turned(((0.0, radius), (shoulder, radius), (shoulder, _SPIGOT * radius), (foot, _SPIGOT * radius)))
            parts.append(
                Part(
                    f"spacer-{number}",
                    shape,
                    self.spacers.material,
                    "dielectric",
                    frame=pointing((0, 0, post.z), _DOWN),
                    stock=bar_for(2 * radius, self.shop.show),
                    notes=("The length to the shoulder sets the gap.", note),
                )
            )
        return parts
