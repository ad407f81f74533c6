"""What the builder cuts: each piece's lengths, and what the analyser should read on it alone."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from balun_cad.errors import SpecError
from balun_cad.model.circuit import Circuit, Port, Probe, Termination, Tolerance
from balun_cad.model.design import Design, Table
from balun_cad.model.lines import CableLine, Line
from balun_cad.model.spec import Spec
from balun_cad.model.stock import measure_first
from balun_cad.numerics import C0, Reals
from balun_cad.rf.lines import uniform_chain
from balun_cad.rf.matching import cable_constants
from balun_cad.rf.network import Branch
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


def two_port(
    spec: Spec,
    source: float,
    load: Termination,
    nodes: tuple[Branch, Branch],
    planes: tuple[str, str],
    probes: Sequence[Probe],
    **more: Any,
) -> Circuit:
    ports = (
        Port(name="source", plane=planes[0], nodes=nodes[0], termination=Termination.fixed(source)),
        Port(name="load", plane=planes[1], nodes=nodes[1], termination=load),
    )
    advice = more.pop(
        "advice", "Check each length against the cut sheet. If they agree, narrow the band or ease the limit."
    )
    if spec.method == "textbook":
        advice += ' The textbook formulas leave out loss, leads and ends: method = "refined" allows for them.'
    return Circuit(
        band_hz=spec.edges,
        ports=ports,
        probes=tuple(probes),
        max_vswr=spec.vswr_limit,
        power_w=spec.power,
        advice=advice,
        **more,
    )


def tuned(
    spec: Spec, realise: Callable[[Reals], Design], start: Sequence[float], error: Callable[[Design], Any]
) -> Design:
    """Gauss-Newton on the real parts, from the textbook's lengths. It keeps the best buildable design that it finds."""
    x, design = np.array(start), realise(np.array(start))

    def residual(of: Design) -> Reals:
        values = np.atleast_1d(error(of))
        return np.concatenate([values.real, values.imag])

    now = residual(design)
    for _ in range(12 if spec.method == "refined" else 0):
        if np.linalg.norm(now) < 1e-4:
            break
        slopes = np.transpose([(residual(realise(x + nudge)) - now) / 2e-4 for nudge in np.diag(2e-4 * x)])
        step = -np.linalg.lstsq(slopes, now, rcond=1e-4)[0]
        step /= max(abs(step).max() / 0.3, 1)
        for share in (1, 0.5, 0.2, 0.05):
            try:
                trial = realise(x * (1 + share * step))
            except SpecError:
                continue
            if np.linalg.norm(after := residual(trial)) < 0.999 * np.linalg.norm(now):
                x, design, now = x * (1 + share * step), trial, after
                break
        else:
            break
    return design
