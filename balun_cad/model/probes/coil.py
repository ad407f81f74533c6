"""The outside of a cable coiled in one layer, in air."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from balun_cad.errors import GeometryError
from balun_cad.model.circuit import Circuit, Findings, Probe, Reading, Tolerance
from balun_cad.model.parts import Body, named
from balun_cad.model.probes.passes import points_along
from balun_cad.numerics import Reals
from balun_cad.rf import magnetics, network


class CoilProbe(Probe):
    """The coil's axis lies along x."""

    type: str = "coil"
    part: str
    nodes: network.Branch

    def read(self, bodies: Sequence[Body], top_frequency: float) -> "CoilReading":
        body = named(bodies, self.part)
        bends = tuple(run for run in body.centre_line if run.middle)
        if sum(run.angle for run in bends) < 1.5 * math.tau:
            raise GeometryError(f"{self.part} is not a coil of two turns or more. Build the package again.")
        x, y, z = points_along(bends, sum(run.length for run in bends) / 2000).T
        around = z - (z.max() + z.min()) / 2 + 1j * (y - (y.max() + y.min()) / 2)
        angle = np.unwrap(np.angle(around))
        turns, diameter = round(np.ptp(angle) / math.tau), 2 * float(abs(around).mean())
        pitch = abs(float(np.polyfit(angle, x, 1)[0])) * math.tau
        inductance = magnetics.coil_inductance(turns, diameter, max(pitch, body.girth), body.girth)
        return CoilReading(self.nodes, turns, inductance, magnetics.COIL_FARADS_PER_METRE * diameter)

    def vary(self, reading: Reading, tolerance: Tolerance) -> list[Reading]:
        assert isinstance(reading, CoilReading)
        varied = replace(reading, capacitance=reading.capacitance * (1 + tolerance.limit))
        return [varied] if tolerance.feature == "stray" else []


@dataclass(frozen=True)
class CoilReading(Reading):
    nodes: network.Branch
    turns: int
    inductance: float
    capacitance: float

    @property
    def resonance(self) -> float:
        return 1 / (math.tau * math.sqrt(self.inductance * self.capacitance))

    @property
    def delay(self) -> float:
        return 5 / self.resonance  # far more than its real delay, so that the sweep finds the narrow dips

    def block(self, frequencies: Reals) -> network.Block:
        return network.impedance(self.nodes, magnetics.coil_impedance(frequencies, self.inductance, self.resonance))

    def review(
        self, circuit: Circuit, frequencies: Reals, solution: network.Solution, block: network.Block
    ) -> Findings:
        return Findings(
            {"turns": self.turns, "inductance_h": self.inductance, "self_resonance_hz": self.resonance},
            estimates=[
                "The coil's capacitance is fitted to four measured coils of RG-213, 118 and 179 mm across. The dips "
                "past its resonance are placed only roughly."
            ],
            not_checked=[
                "Anything near the coil, and turns that cross or bunch: bunching can halve the resonance.",
                "The voltage between turns.",
            ],
        )
