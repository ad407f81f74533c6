"""Toroids and beads, and their mixes. The permeability curves are Fair-Rite's, in series form: μ′ − jμ″."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from balun_cad.catalog import Material, rows
from balun_cad.numerics import MU0
from balun_cad.text import pick
from balun_cad.units import MM

Permeability = tuple[tuple[float, float, float], ...]
"""(Hz, μ′, μ″)"""

_PERMITTIVITY = 12.0  # typical of NiZn ferrite, and no maker's figure; MnZn is higher
_IRON_GAUSS = 50.0  # the flux at which iron powder's loss is taken


@dataclass(frozen=True)
class Core:
    name: str
    is_bead: bool
    od: float
    id: float
    height: float
    material: Material
    permeability: Permeability
    hottest: float  # °C that it should be kept under
    saturation: float  # T
    spread: float  # ± on the permeability, as a share
    source: str


def air_inductance(od: float, bore: float, height: float) -> float:
    """Of one turn on a ring of rectangular section and μ = 1."""
    return MU0 / math.tau * height * math.log(od / bore)


def _iron(mu: float, mix: dict[str, str]) -> Permeability:
    """Micrometals' loss, f / (a/B³ + b/B^2.3 + c/B^1.65) + d B² f² in mW/cm³ for B in gauss, as a μ″."""
    a, b, c, d = (float(mix[f"loss_{name}"]) for name in "abcd")
    f, gauss = np.geomspace(1e4, 3e8, 19), _IRON_GAUSS
    watts = 1e3 * (f / (a / gauss**3 + b / gauss**2.3 + c / gauss**1.65) + d * gauss**2 * f**2)
    imaginary = watts * MU0 * mu**2 / (math.pi * f * (gauss * 1e-4) ** 2)
    return tuple(
        (round(hertz), round(mu, 3), round(loss, 5)) for hertz, loss in zip(f.tolist(), imaginary.tolist(), strict=True)
    )


@cache
def cores() -> dict[str, Core]:
    mixes, found = {row["name"]: row for row in rows("mixes")}, {}
    for row in rows("cores"):
        mix, (od, bore, height) = mixes[row["mix"]], (float(row[f"{name}_mm"]) * MM for name in ("od", "id", "height"))
        iron = mix["family"] == "iron"
        curve = tuple(
            (float(p["megahertz"]) * 1e6, float(p["real"]), float(p["imaginary"]))
            for p in rows("permeability")
            if p["mix"] == row["mix"]
        )
        found[row["name"]] = Core(
            row["name"],
            row["shape"] == "bead",
            od,
            bore,
            height,
            Material(f"mix {row['mix']}", "#a8322d" if iron else "#55585e", eps_r=_PERMITTIVITY, loss_tangent=0.005),
            _iron(float(row["al_nh"]) * 1e-9 / air_inductance(od, bore, height), mix) if iron else curve,
            min(float(mix["curie_c"]) - 30, 100.0),  # ferrite fails at its Curie point; iron powder and plastics age
            float(mix["saturation_t"]),
            0.05 if iron else 0.2,
            row["source"],
        )
    return found


def core_named(name: object) -> Core:
    return cores()[pick(name, cores(), "core")]
