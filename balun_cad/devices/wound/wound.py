"""One wiring on given cores, as parts, a circuit and a winding sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from balun_cad import catalog
from balun_cad.catalog.cables import Cable
from balun_cad.catalog.cores import Core, air_inductance
from balun_cad.devices.lines.coax_chain import cable_probe
from balun_cad.devices.wound import mounting, pictures
from balun_cad.devices.wound.circuits import Wiring
from balun_cad.devices.wound.keys import CoatedWire, ToroidSpec
from balun_cad.devices.wound.toroid import Toroid
from balun_cad.geometry.space import Frame, Path, Z, as_point, facing, path_length
from balun_cad.model import cables
from balun_cad.model.circuit import Circuit, Port, Probe, Termination, Tolerance
from balun_cad.model.design import Design, Table
from balun_cad.model.gauges import Balance, Choking, Limit
from balun_cad.model.parts import Part
from balun_cad.model.probes import LumpedProbe, WindingProbe
from balun_cad.model.probes.winding import Mix, Strand, WindingReading
from balun_cad.model.shapes import Turned, Wire, placed_in
from balun_cad.model.stock import measure_first
from balun_cad.rf.magnetics import permeability_at
from balun_cad.rf.network import GROUND, Branch
from balun_cad.units import MM, si

UP = (-1.0, 0.0, 0.0)
STRIP = cables.Strip(6 * MM, 6 * MM)
_SPARE = 60 * MM  # at each end of a wire: for the joints, and to pull on


def core_part(name: str, core: Core, frame: Frame) -> Part:
    return Part(
        name,
        Turned.plain(core.od, core.height, core.id),
        core.material,
        "core",
        frame=frame,
        stock=core.name,
        process="bought",
        wound=True,
    )


def mix_of(core: Core, names: Sequence[str]) -> Mix:
    return Mix(cores=tuple(names), permeability=core.permeability, hottest_c=core.hottest, saturation_t=core.saturation)


def core_tolerances(core: Core, names: Sequence[str]) -> list[Tolerance]:
    return [
        Tolerance(name="the core's permeability", parts=tuple(names), feature="permeability", limit=core.spread),
        Tolerance(name="the stray capacitance", parts=tuple(names), feature="stray", limit=0.6),
    ]


def choking_limit(least: float | None, advice: str) -> tuple[Limit, ...]:
    return (Limit(figure="min_choking_impedance_ohm", least=least, advice=advice),) if least else ()


def coax_through(cable: Cable, path: Path, frame: Frame) -> tuple[list[Part], Probe]:
    """A choke's cable: its inside is a line whatever its outside meets."""
    parts = [replace(part, frame=frame, wound=True) for part in cables.coax_parts("line", cable, path, (STRIP, STRIP))]
    return parts, cable_probe("line", cable, ("in", "plus"), (STRIP, STRIP), (False, False)).model_copy(
        update={"end": ("plus", "minus")}
    )


@dataclass(frozen=True)
class Wound:
    spec: ToroidSpec
    wiring: Wiring
    toroids: Sequence[Toroid]  # one for each core of the wiring
    wire: CoatedWire | Cable
    impedances: Sequence[float]  # of the wiring's ports
    reverse: bool = False  # whether the source is on the high side
    centre_grounded: bool = False
    chokes: bool = False
    least_choking: float | None = None

    @cached_property
    def _frames(self) -> list[Frame]:
        first = self.toroids[0]
        apart = first.height + 2 * first.stand_off + first.wire + first.core.od / 10  # so that they hardly couple
        return [Frame((-k * apart, 0, 0), UP, Z) for k in range(len(self.toroids))]

    @cached_property
    def _wires(self) -> list[list[list[tuple[str, Branch, Path]]]]:
        """By core and bundle: each wire's letter, nodes and path."""
        letters = iter("ABCDEFGH")
        return [
            [
                [(next(letters), *wire) for wire in zip(bundle, paths, strict=False)]
                for bundle, paths in zip(self.wiring.bundles(k), toroid.paths(), strict=True)
            ]
            for k, toroid in enumerate(self.toroids)
        ]

    @cached_property
    def _joints(self) -> dict[str, list[str]]:
        joints: dict[str, list[str]] = {}
        for letter, nodes, _ in (wire for core in self._wires for bundle in core for wire in bundle):
            for digit, node in enumerate(nodes, 1):
                joints.setdefault(node, []).append(f"{letter}{digit}")
        return joints

    def _strand(
        self, letter: str, nodes: Branch, path: Path, frame: Frame, wire: CoatedWire
    ) -> tuple[list[Part], Strand]:
        name, marker = f"wire-{letter.lower()}", Turned.plain(wire.coated, 3 * wire.coated, wire.bare)
        parts = [
            Part(
                name,
                Wire(path, wire.bare),
                wire.metal,
                "conductor",
                name,
                frame,
                stock=wire.name,
                process="strung",
                cable=name,
                wound=True,
            ),
            Part(
                f"{name}-coat",
                Wire(cables.shortened(path, marker.length, marker.length), wire.coated, wire.bare),
                wire.coat,
                "dielectric",
                None,
                frame,
                process="strung",
                cable=name,
                wound=True,
            ),
        ]
        for digit, run in enumerate((path[0], path[-1].reverse()), 1):
            place = placed_in(facing(run.start, as_point(run.direction(0))), frame)
            parts.append(
                Part(
                    f"marker-{letter.lower()}{digit}",
                    marker,
                    catalog.dielectric("PE"),
                    "hardware",
                    frame=place,
                    stock="a tag of tape",
                    process="bought",
                    wound=True,
                )
            )
        return parts, Strand(part=name, nodes=nodes, coat=parts[1].name, markers=(parts[2].name, parts[3].name))

    @cached_property
    def electrical(self) -> Design:
        """Enough to be solved, and no more: a search makes many."""
        parts, probes, numbers = list[Part](), list[Probe](), count(1)
        joints = {node: tuple(f"marker-{end.lower()}" for end in ends) for node, ends in self._joints.items()}
        for k, (toroid, frame, wires) in enumerate(zip(self.toroids, self._frames, self._wires, strict=True), 1):
            places = (Frame((0, 0, level * toroid.core.height - toroid.height / 2)) for level in range(toroid.stack))
            cores = [core_part(f"core-{next(numbers)}", toroid.core, placed_in(place, frame)) for place in places]
            parts += cores
            if isinstance(self.wire, Cable):
                layers, line = coax_through(self.wire, wires[0][0][2], frame)
                parts, probes, joints = parts + layers, [line], {}
                bundles = [[Strand(part="line-shield", nodes=(GROUND, "minus"))]]
            else:
                made = [[self._strand(*wire, frame, self.wire) for wire in bundle] for bundle in wires]
                parts += [part for bundle in made for own, _ in bundle for part in own]
                bundles = [[strand for _, strand in bundle] for bundle in made]
            probes.append(
                WindingProbe(
                    name=f"the core of winding {k}" if len(self.toroids) > 1 else "the core",
                    mixes=(mix_of(toroid.core, [core.name for core in cores]),),
                    bundles=tuple(map(tuple, bundles)),
                    joints=joints,
                    in_series=bool(self.wiring.shares),
                    turns=tuple(turns for _, turns in toroid.bundles),
                    breakdown_v=getattr(self.wire, "breakdown", None),
                )
            )
        for probe, part in self._components():
            probes.append(probe)
            parts.append(part)
        return Design({}, parts, self._circuit(probes, [part.name for part in parts if part.role == "core"]))

    def _components(self) -> list[tuple[LumpedProbe, Part]]:
        toroid, found = self.toroids[0], list[tuple[LumpedProbe, Part]]()
        listed = [("resistor", nodes, ratio * self.impedances[0]) for nodes, ratio in self.wiring.resistors]
        for k, (sort, nodes, value) in enumerate(listed + [("capacitor", *each) for each in self.wiring.capacitors], 1):
            size, stock = toroid.core.od / 8, f"{si(value, 'ohm' if sort == 'resistor' else 'F', 3)} {sort}, for RF"
            frame = Frame((0, -toroid.core.od / 2 - toroid.stand_off - toroid.lead - 1.5 * k * size, -size))
            part = Part(
                f"{sort}-{k}",
                Turned.plain(size, 2 * size),
                catalog.dielectric("ABS"),
                "hardware",
                frame=frame,
                stock=stock,
                process="bought",
            )
            found.append(
                (LumpedProbe.model_validate({"name": part.name, "sort": sort, "nodes": nodes, "value": value}), part)
            )
        return found

    def _circuit(self, probes: list[Probe], cores: list[str]) -> Circuit:
        spec, ports = self.spec, self.wiring.ports
        names, second = tuple(probe.name for probe in probes), ports[1].nodes
        gauges: list[Balance | Choking] = []
        if self.chokes:
            gauges.append(
                Choking(probes=names, nodes=(GROUND, "minus"), usable_ohm=self.least_choking or 500, resonant=False)
            )
        if self.wiring.balanced and not self.reverse:
            gauges.append(Balance(source=ports[0].nodes, nodes=second, probes=names))
        if self.centre_grounded:
            probes = [*probes, LumpedProbe(name="centre", sort="centre-ground", nodes=second, value=self.impedances[1])]
        ends = list(zip(ports, self.impedances, strict=True))[:: -1 if self.reverse else 1]
        return Circuit(
            band_hz=spec.edges,
            ports=tuple(
                Port(
                    name=title.name,
                    plane=f"the joints {' and '.join(map(pictures.node_name, port.nodes))}",
                    nodes=port.nodes,
                    termination=Termination.fixed(ohms),
                )
                for title, (port, ohms) in zip(ports, ends, strict=True)
            ),
            probes=tuple(probes),
            max_vswr=spec.vswr_limit,
            advice=(
                "At the low end, use more turns or a larger core. At the high end, use fewer turns, or bring the "
                "winding's line nearer its ideal impedance by its spacing."
            ),
            gauges=tuple(gauges),
            limits=choking_limit(
                self.least_choking, "At the low end, add turns or stack cores; at the high end, take turns off."
            ),
            power_w=spec.power,
            duty_cycle=spec.duty_cycle,
            tolerances=tuple(core_tolerances(self.toroids[0].core, cores)),
            not_checked=("The leads from the joints to the connectors, and any enclosure.",),
        )

    def design(self, construction: Sequence[str]) -> Design:
        made, first, spec = self.electrical, self.toroids[0], self.spec
        wires = [wire for core in self._wires for bundle in core for wire in bundle]
        lengths = [math.ceil((1.05 * path_length(path) + 2 * _SPARE) / (10 * MM)) * 10 * MM for _, _, path in wires]
        results = {
            "core": first.core.name,
            "stack": first.stack,
            "turns": sum(self.wiring.shares) or first.bundles[0][1],
            "cut_length_m": max(lengths),
        }
        results["inductance_h"] = self._inductance(first.bundles[0][1])
        if ribbon := next(reading.ribbons[0] for reading in made.readings if isinstance(reading, WindingReading)):
            results |= {
                "line_impedance_ohm": ribbon.z0,
                "ideal_line_impedance_ohm": self.wiring.cores[0][1] * self.impedances[0],
                "spacing_m": first.spacing,
            }
        if len(self.wiring.ports) == 2:
            results["impedance_ratio"] = float(self.wiring.ports[1].impedance)
        else:
            results["arm_impedances_ohm"] = list(self.impedances)
        warnings = measure_first(first.core.name, first.core.source)
        if isinstance(self.wire, Cable) and first.bend < self.wire.bend_radius:
            warnings.append(
                f"The turns bend {self.wire.name} to {si(first.bend, 'm', 2)}, under its rated "
                f"{si(self.wire.bend_radius, 'm', 2)}. Builders accept that in solid PTFE; in foam the centre drifts."
            )
        room = (178, 170, 108, 74)[len(self.toroids) - 1]
        views = [
            pictures.top_view(
                f"Core {k}: {toroid.stack} x {toroid.core.name}",
                toroid.core,
                toroid.wire,
                [[(letter, path) for letter, _, path in bundle] for bundle in core],
                room,
            )
            for k, (toroid, core) in enumerate(zip(self.toroids, self._wires, strict=True), 1)
        ]
        height = -self._frames[-1].origin[0] + first.height + 2 * first.stand_off + first.wire
        helps = mounting.winding_guide(
            first, [path for bundle in self._wires[0] for _, _, path in bundle], self._frames[0], spec.shop
        )
        helps += mounting.housing(first, self._frames[0], height, spec.shop)
        cuts: list[list[float | str]] = [
            [letter, self.wire.name, length] for (letter, _, _), length in zip(wires, lengths, strict=True)
        ]
        coax = isinstance(self.wire, Cable)
        letters = [[letter for bundle in core for letter, _, _ in bundle] for core in self._wires]
        return replace(
            made,
            results=results,
            parts=made.parts + helps,
            warnings=warnings,
            construction=list(construction),
            steps=self._steps(),
            bench_tests=self._tests(),
            tables=[
                self._joint_table(),
                Table("cuts", "Lengths to cut, with leads", {"Wire": False, "Stock": False, "Cut": True}, cuts),
            ],
            diagram=pictures.schematic(self.wiring, letters) if not coax else None,
            winding_views=views,
        )

    def _inductance(self, turns: int) -> float:
        toroid = self.toroids[0]
        mu = permeability_at(toroid.core.permeability, np.array([1e5]))[0].real
        return float(mu * turns**2 * air_inductance(toroid.core.od, toroid.core.id, toroid.height))

    def _joint_table(self) -> Table:
        if isinstance(self.wire, Cable):
            rows: list[list[float | str]] = [
                ["A1", "centre and braid", "the source"],
                ["A2", "centre and braid", "the load"],
            ]
        else:
            leads: dict[str, list[str]] = {}
            for name, nodes in (
                *((port.name, port.nodes) for port in self.electrical.circuit.ports),
                *((part.stock.removesuffix(", for RF"), probe.nodes) for probe, part in self._components()),
            ):
                for node in nodes:
                    leads.setdefault(node, []).append(name)
            rows = [
                [
                    pictures.node_name(node),
                    ", ".join(self._joints.get(node, ["-"])),
                    ", ".join(leads.get(node, ["nothing else"])),
                ]
                for node in self._joints | leads
            ]
        return Table("joints", "Which end joins which", {"Joint": False, "Ends": False, "And": False}, rows)

    def _steps(self) -> list[str]:
        first, show = self.toroids[0], self.spec.shop.show
        steps = [
            ("Glue or tape the cores of each stack together. " * (first.stack > 1))
            + "Smooth the core's edges. Cut each wire, and tag both its ends as in the picture."
        ]
        for toroid, core in zip(self.toroids, self._wires, strict=True):
            for bundle, (_, turns) in zip(core, toroid.bundles, strict=True):
                lie = (
                    "touching"
                    if toroid.spacing < 1.001 * toroid.wire
                    else f"{show.text(toroid.spacing)} between centres"
                )
                together = f" flat and side by side, {lie}, never crossing" * (len(bundle) > 1)
                steps.append(
                    f"Wind {' and '.join(letter for letter, _, _ in bundle)}{together}. Start underneath, come up "
                    f"through the hole, and go on anticlockwise for {turns} passes, over "
                    f"{math.degrees(turns * toroid.pitch):.0f} degrees."
                )
        steps.append("Count the passes on the inside. Even them out, and tie them down.")
        apart = f" Mount the cores one above the other, {show.text(round(first.core.od / 10, 3))} or more apart." * (
            len(self.toroids) > 1
        )
        return [*steps, f"Strip and tin the ends, and join them by the table, as short as they will go.{apart}"]

    def _tests(self) -> list[str]:
        ports, (low, high), first = self.electrical.circuit.ports, self.spec.edges, self.toroids[0]
        loads = "; ".join(f"{port.termination.resistance_ohm[0]:g} ohm on the {port.name}" for port in ports[1:])
        sweep = dict.fromkeys((low, math.sqrt(low * high), high))
        readings = ", ".join(
            f"{(1 + size) / (1 - size):.2f} at {si(f, 'Hz', 3)}"
            for f in sweep
            for size in [abs(self.electrical.reflection(f))]
        )
        return [
            "Before joining: each wire is a short from its start to its finish, and open to every other.",
            f"Before joining: A1 to A2 reads {si(self._inductance(first.bundles[0][1]), 'H', 3)} at 100 kHz, within "
            f"{first.core.spread:.0%}. One turn more would add {(1 + 1 / first.bundles[0][1]) ** 2 - 1:.0%}.",
            f"With resistors on short leads ({loads}), the source reads a VSWR of {readings}.",
            "Bring the power up slowly. If the core is too hot to hold, or the VSWR creeps, stop.",
        ]
