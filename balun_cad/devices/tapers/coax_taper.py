"""A turned rod in a stock tube, with a cone and a connector at each end."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from balun_cad.catalog import Tube
from balun_cad.devices.tapers import launch, rods, supports
from balun_cad.devices.tapers.taper import Plan, Reach, TaperSpec, design_taper, facets, sampled, taper_circuit
from balun_cad.errors import SpecError
from balun_cad.geometry import outline
from balun_cad.geometry.space import Frame, X
from balun_cad.model.circuit import Tolerance
from balun_cad.model.design import CloseUp, Design, Device, Table
from balun_cad.model.parts import Part
from balun_cad.model.shapes import Profile, Turned, drill, pointing, value_at
from balun_cad.model.spec import key
from balun_cad.model.stock import ConnectorName, RodKeys, SpacerKeys, TubeKeys, bar_for, measure_first, tube_stock
from balun_cad.numerics import C0
from balun_cad.rf.lines import coax_impedance, coax_rod
from balun_cad.units import MM, si

NETS = ("centre", "shield")
_THINNEST_ROD, _LEAST_GAP = 1.5 * MM, 0.5 * MM
_SLENDERNESS = 25  # length over diameter that light cuts can turn with a tailstock


class CoaxTaperSpec(TaperSpec):
    outer: TubeKeys = key(
        "The tube; by default a stock size that suits the band", '"EN 1057 15x0.7"', TubeKeys.model_construct()
    )
    inner: RodKeys = key(
        "The rod. Its od is that of the bar to turn it from", '{ material = "brass" }', RodKeys.model_construct()
    )
    spacers: SpacerKeys = key("The pins that hold the rod", '{ material = "PTFE" }', SpacerKeys.model_construct())
    connector: ConnectorName | None = key("N, SMA, BNC or SO-239; by default N or SMA, by size and band", '"N"', None)


def design(spec: CoaxTaperSpec) -> Design:
    tube = spec.outer.resolve("outer", min(C0 / spec.edges[1] / 3.5, 26 * MM))
    lowest = coax_impedance(tube.id, max(tube.id - 2 * _LEAST_GAP, tube.id / 2))
    highest = coax_impedance(tube.id, _THINNEST_ROD)
    for name, ohms in spec.impedances:
        if not lowest <= ohms <= highest:
            raise SpecError(
                f"{name}: {ohms:g} ohm is out of reach. A {si(tube.id, 'm')} bore gives {lowest:.1f} to {highest:.1f} "
                "ohm, with a rod of at least 1.5 mm and a gap of at least 0.5 mm. Use a larger outer tube."
            )
    thickest = coax_rod(tube.id, min(ohms for _, ohms in spec.impedances))
    if spec.inner.od and spec.inner.od < thickest:
        raise SpecError(
            f"inner.od: the rod is {si(thickest, 'm')} at its thickest. Give a larger bar, or leave od out."
        )
    return design_taper(spec, Reach(max(2 * tube.id, 20 * MM), 6.0), lambda plan: _Taper(spec, tube, plan).design())


@dataclass(frozen=True)
class _Taper:
    spec: CoaxTaperSpec
    tube: Tube
    plan: Plan

    @cached_property
    def cones(self) -> list[launch.Launch]:
        jack = self.spec.connector or launch.connector_for(self.tube.id, self.spec.edges[1])
        return [
            launch.Launch(jack, self.tube, coax_rod(self.tube.id, z), z) for z in (self.spec.source, self.spec.load)
        ]

    @property
    def start(self) -> float:
        return self.cones[0].length

    @property
    def end(self) -> float:
        return self.start + self.plan.length + self.cones[1].length

    @cached_property
    def contour(self) -> Profile:
        shares = facets(self.plan.contour, 48)
        radii = [coax_rod(self.tube.id, ohms) / 2 for ohms in self.plan.contour.impedance(shares).tolist()]
        return tuple(zip((self.start + shares * self.plan.length).tolist(), radii, strict=True))

    @cached_property
    def profile(self) -> Profile:
        tail = ((self.contour[-1][0], self.cones[1].rod / 2), (self.end, self.cones[1].nose[0][1]))
        return *self.cones[0].nose, *self.contour, *tail

    @cached_property
    def pin(self) -> float:
        return supports.spacer_diameter(self.spec.spacers, 2 * min(radius for _, radius in self.contour))

    def places(self, count: int | None) -> list[float]:
        """The connectors' pins hold the two ends, so they count as supports."""
        z = np.linspace(0, self.end, 40)
        radii = np.array([value_at(self.contour, place) for place in z.tolist()])
        metal = self.spec.inner.material or self.tube.material
        droops = np.array([supports.droop(outline.circle(0, radius), metal) for radius in radii.tolist()])
        room = self.cones[0].socket + 2 * self.pin
        cones = [(0.0, self.start + room), (self.contour[-1][0] - room, self.end)]
        inner = supports.place(z, droops, self.tube.id / 2 - radii, count, cones, 3 * self.pin, held_at_ends=True)
        return [self.start + round((place - self.start) / MM) * MM for place in inner]

    def conductors(self, places: Sequence[float], depths: Sequence[float], joints: Sequence[float]) -> list[Part]:
        tube, show, half = self.tube, self.spec.shop.show, supports.GROOVE * self.pin / 2
        holes = [
            drill((-tube.od, 0, z), X, self.pin, 2 * tube.od, "through; drill tube and rod in line") for z in places
        ]
        outside, bore = (((self.start, size / 2), (self.contour[-1][0], size / 2)) for size in (tube.od, tube.id))
        outer = Turned(outside, bore)
        tip = "Size the hole in the tip to the connector's pin, slit it with a fine saw, and close it to a spring fit."
        rod = rods.jointed_rod(
            rods.grooved(
                self.profile, [(z - half, z + half, depth) for z, depth in zip(places, depths, strict=False) if depth]
            ),
            joints,
            holes,
            self.spec.inner.material or tube.material,
            NETS[0],
            show,
            (
                rods.End(self.cones[0].jack.pin, self.cones[0].pin_hole, tip),
                rods.End(self.cones[1].jack.pin, self.cones[1].pin_hole, tip),
            ),
            turned_from=self.spec.inner.od or 0.0,
        )
        return [
            Part("outer", outer, tube.material, "conductor", NETS[1], cuts=tuple(holes), stock=tube_stock(tube, show)),
            *rod,
        ]

    def pins(self, places: Sequence[float]) -> list[Part]:
        shape, stock = Turned.plain(self.pin, self.tube.od), bar_for(self.pin, self.spec.shop.show)
        note = ("A press fit in the rod and in both walls. Cut it long, and trim it flush when it is in.",)
        return [
            Part(
                f"spacer-{k}",
                shape,
                self.spec.spacers.material,
                "dielectric",
                frame=pointing((-self.tube.od / 2, 0, z), X),
                stock=stock,
                notes=note,
            )
            for k, z in enumerate(places, 1)
        ]

    def design(self) -> Design:
        spec, shop, places = self.spec, self.spec.shop, self.places(self.spec.spacers.count)
        bare, fitted = self.conductors([], [], []), self.conductors(places, [], []) + self.pins(places)
        depths = [supports.groove_depth(bare, fitted, NETS, z, [self.pin / 2]) for z in places if spec.refined]
        thinnest = 2 * min(radius for _, radius in self.contour)
        longest = min(shop.lathe_length, max(_SLENDERNESS * thinnest, self.end / (rods.MOST_LENGTHS - 15)))
        clear = [(z - self.pin, z + self.pin) for z in places] + [
            (z - MM, z + MM) for z in (self.start, self.contour[-1][0])
        ]
        joints = rods.joint_places(self.profile, longest, clear)
        parts = self.conductors(places, depths, joints) + self.pins(places)
        rod, pins = (tuple(p.name for p in parts if p.name.startswith(name)) for name in ("inner", "spacer"))
        parts += self.cones[0].parts("-source", NETS[1], Frame(), shop.show)
        parts += self.cones[1].parts("-load", NETS[1], Frame((0, 0, self.end), (0, 0, -1)), shop.show)
        circuit = taper_circuit(
            spec,
            NETS,
            sampled(self.plan, self.start),
            (
                "the face of cone-source under its connector, z = 0",
                f"the face of cone-load under its connector, z = {shop.show.text(self.end)}",
            ),
            [
                Tolerance(
                    name="the rod's diameter",
                    parts=rod,
                    feature="od",
                    limit=shop.turning_tolerance,
                    zones_m=tuple(joints),
                ),
                Tolerance(name="the tube's bore", parts=("outer",), feature="id", limit=shop.stock_tolerance),
                Tolerance(
                    name="the cones' bores",
                    parts=("cone-source", "cone-load"),
                    feature="id",
                    limit=shop.turning_tolerance,
                    zones_m=(self.end / 2,),
                ),
                Tolerance(
                    name="the spacers' permittivity",
                    parts=pins,
                    feature="eps_r",
                    limit=spec.spacers.material.eps_r_spread,
                ),
            ],
            estimates=tuple(cone.estimate() for cone in self.cones),
            not_checked=("The connectors themselves.", "Sag and creep: the solids are drawn straight."),
        )
        results = {
            "overall_length_m": self.end,
            "outer_od_m": self.tube.od,
            "outer_id_m": self.tube.id,
            "source_diameter_m": self.cones[0].rod,
            "start_diameter_m": 2 * self.contour[0][1],
            "end_diameter_m": 2 * self.contour[-1][1],
            "load_diameter_m": self.cones[1].rod,
            "spacer_count": len(places),
            "spacer_positions_m": places,
        }
        warnings = measure_first("the tube", self.tube.source) + supports.too_few(len(places), len(self.places(None)))
        warnings += dict.fromkeys(warning for cone in self.cones for warning in cone.warnings(spec.edges[1]))
        rows: list[list[float | str]] = [
            [z, 2 * r, f"{coax_impedance(self.tube.id, 2 * r):.2f}"] for z, r in self.contour
        ]
        size = 2 * (self.start + self.tube.od)
        return Design(
            results,
            parts,
            circuit,
            warnings,
            [
                "Each connector reaches the tube through a bored cone, and the rod ends in a cone with the same "
                "apex. The contour's end steps are where the cones meet the tube.",
                f"The rod is {len(joints) + 1} lengths, none over about {_SLENDERNESS} diameters, joined by soldered "
                "spigots.",
                *[
                    f"{len(places)} pins pass through tube and rod."
                    + " A groove in the rod cancels each one's capacitance." * spec.refined
                ]
                * bool(places),
            ],
            [
                "Face each length of bar and drill its socket, which takes the tailstock's half centre. Run its "
                "program, and part it off.",
                "Solder the lengths together in a straight vee. Wipe the joints flush.",
                "Turn the cones, cut the tube to length, and solder the cones on. Keep solder out of the bore.",
                "Slide the rod in, and screw on both connectors so that their pins centre it.",
                *[
                    "Drill through tube and rod together at each spacer. Take it apart to deburr it, put it back, "
                    "and press the pins in. Mount it with the pins level."
                ]
                * bool(places),
            ],
            [
                "With an ohmmeter: pin to pin is a short, and pin to flange is open.",
                f"End it in a good {spec.load:g} ohm load, and sweep the source end. The load's own reflection adds "
                "to the reading.",
                "With no such load, measure both ports in the analyser's impedance and renormalise the file.",
            ],
            [
                CloseUp("The source end", (0, 0, size / 4), size),
                CloseUp("The load end", (0, 0, self.end - size / 4), size),
            ],
            [
                Table(
                    "contour",
                    "The rod's contour, without its grooves",
                    {"z": True, "Diameter": True, "Z (ohm)": False},
                    rows,
                )
            ],
        )


DEVICE = Device(
    "coax-taper",
    "A tapered air line: a turned rod in a stock tube (Klopfenstein, 1956)",
    CoaxTaperSpec,
    design,
    """
name = "Klopfenstein's 50 to 75 ohm taper"
source = "50 ohm"
load = "75 ohm"
band = ["500 MHz", "4 GHz"]
max_vswr = 1.04
outer = "EN 1057 22x1"
""",
)
