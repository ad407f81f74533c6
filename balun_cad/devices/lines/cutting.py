"""What the builder cuts: each piece's lengths, and what the analyser should read on it alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from balun_cad.errors import SpecError
from balun_cad.model.circuit import Tolerance
from balun_cad.model.design import Table
from balun_cad.model.lines import CableLine, Line
from balun_cad.model.spec import Spec
from balun_cad.model.stock import measure_first
from balun_cad.numerics import C0
from balun_cad.rf.lines import uniform_chain
from balun_cad.rf.matching import cable_constants
from balun_cad.units import MM, ohms, si

TRIM = 0.02  # of the length, left on to trim by the analyser
LONGEST = 300.0
_CUTTING, _VELOCITY, _IMPEDANCE = MM, 0.005, 0.03  # what is left after trimming, and a usual maker's tolerance


@dataclass(frozen=True)
class Cut:
    name: str
    stock: str
    quantity: int
    length: float  # of the working line
    leads: float
    dip: float  # Hz, alone with its far end open
    reading: str  # at the design frequency
    tunes: bool = True

    @property
    def trim(self) -> float:
        return max(math.ceil(TRIM * self.length / MM), 3) * MM * self.tunes

    @property
    def cut_length(self) -> float:
        return self.length + self.leads + self.trim


def cut_of(name: str, line: Line, length: float, leads: float, frequency: float, velocity: float | None = None) -> Cut:
    velocity = velocity or line.velocity
    z0, loss, count = (
        (line.cable.z0, line.cable.loss, line.parallel) if isinstance(line, CableLine) else (line.z0, None, 2)
    )
    impedance, gamma = cable_constants(np.array([frequency]), z0, velocity, loss)
    (a, _), (c, _) = uniform_chain(impedance, gamma * length)[0]
    stock = (
        line.cable.name
        if isinstance(line, CableLine)
        else f"{line.wire.size / MM:.3g} mm wire, {line.spacing / MM:.1f} mm apart"
    )
    return Cut(name, stock, count, length, leads, C0 * velocity / (4 * length), _reading(complex(a / c)))


def _reading(impedance: complex) -> str:
    return ohms(complex(round(impedance.real, 1), round(impedance.imag, 1))) if abs(impedance) < 5000 else "over 5 kohm"


def cut_table(cuts: Sequence[Cut], frequency: float, dip: str = "Dip, far end open") -> Table:
    lengths = dict.fromkeys(("Working", "Leads", "Trim", "Cut"), True)
    columns = {
        "Piece": False,
        "Stock": False,
        "Quantity": False,
        **lengths,
        dip: False,
        "Moves, kHz per mm": False,
        f"Reads at {si(frequency, 'Hz')}": False,
    }
    rows: list[list[float | str]] = [
        [
            c.name,
            c.stock,
            c.quantity,
            c.length,
            c.leads,
            c.trim,
            c.cut_length,
            si(c.dip, "Hz", 5),
            float(f"{c.dip / c.length * 1e-6:.3g}"),
            c.reading,
        ]
        for c in cuts
    ]
    return Table("cuts", "Lengths to cut, and what each piece reads alone once it is trimmed", columns, rows)


def cut_results(cut: Cut, frequency: float) -> dict[str, Any]:
    """For the piece that tunes the device. The shift is that of the design frequency, were that piece all there is."""
    return {
        "cut_length_m": cut.cut_length,
        "trim_allowance_m": cut.trim,
        "shift_per_mm_hz": frequency * MM / cut.length,
    }


def wavelength(spec: Spec, line: Line) -> float:
    found = C0 * line.velocity / spec.middle
    if found > 4 * LONGEST:
        raise SpecError(
            f"{'band' if spec.band else 'frequency'}: at {si(spec.middle, 'Hz')} a quarter wave is "
            f"{si(found / 4, 'm', 3)} long, and this kind goes up to {LONGEST:g} m. Check the unit."
        )
    return found


def cable_tolerances(name: str, shields: Sequence[str]) -> list[Tolerance]:
    return [
        Tolerance(name=f"the length of {name}", parts=tuple(shields), feature="length", limit=_CUTTING),
        Tolerance(
            name=f"the velocity factor of {name}, after trimming",
            parts=tuple(shields),
            feature="velocity",
            limit=_VELOCITY,
        ),
        Tolerance(name=f"the impedance of {name}", parts=tuple(shields), feature="z0", limit=_IMPEDANCE),
    ]


def cable_warnings(lines: Sequence[Line]) -> list[str]:
    cables = dict.fromkeys(line.cable for line in lines if isinstance(line, CableLine))
    return [warning for cable in cables for warning in measure_first(cable.name, cable.source)]
