"""What each kind offers for a job: the keys that it needs besides the job's, or the reason that it is out.

These rules only pass over what plainly can't serve. Whatever is left is designed and solved.
"""

import math
from collections.abc import Iterator
from typing import Any

from balun_cad.choice.need import Need
from balun_cad.model.design import Device
from balun_cad.model.spec import Resistance
from balun_cad.numerics import C0
from balun_cad.rf.network import vswr
from balun_cad.units import si

Offer = dict[str, Any]

_NEVER = {
    "fano-network": "it is a design aid, with nothing to build",
    "feedline": "it tells what a line does, and matches nothing",
    "toroid-hybrid": "it splits power between two loads",
    "delta-match": "it makes its own element, and takes no load",
}
_CHOKES = ("toroid-choke", "coil-choke", "bead-choke", "sleeve-balun")
_BALUNS = (
    *_CHOKES,
    "folded-balun",
    "half-wave-balun",
    "slotted-coax-balun",
    "microstrip-balun",
    "marchand-balun",
    "planar-marchand-balun",
)
_ON_AN_ELEMENT = ("gamma-match", "omega-match", "t-match", "hairpin-match", "folded-dipole")
_FED_FROM_COAX = ("gamma-match", "omega-match", "toroid-transformer")  # into a balanced load, with no other balun
_TUNED = (*_ON_AN_ELEMENT, "stub", "series-section", "l-network", "sleeve-balun", "folded-balun", "half-wave-balun")
_LONGEST = {"slotted-coax-balun": 12, "coax-taper": 6, "microstrip-taper": 2, "microstrip-balun": 2}  # metres in air
_BOARD = {"board": {"material": "RO4003C", "thickness": "0.813 mm", "copper": "35 um"}}


def why_not(device: Device, need: Need) -> str:
    return _NEVER.get(device.kind) or next(_reasons(device, need), "")


def _reasons(device: Device, need: Need) -> Iterator[str]:
    kind, load, (low, high) = device.kind, need.middle_load, need.band
    mismatch = float(vswr((load - need.source) / (load + need.source)))
    if kind in _BALUNS and not need.balanced and kind not in _CHOKES:
        yield "it is a balun, and the load is not balanced"
    if need.balanced and kind not in (*_BALUNS, *_FED_FROM_COAX):
        yield "it would need a 1:1 balun as well"
    if kind in _CHOKES and mismatch > need.max_vswr:
        yield "it changes no impedance"
    if kind == "half-wave-balun" and not 0.75 / need.max_vswr < need.ratio / 4 < need.max_vswr / 0.75:
        yield "it only steps up four times"
    if kind == "end-fed-transformer" and need.ratio < 17:
        yield "it is for steps of over 16 times"
    if mismatch < 1.05 and kind not in (*_BALUNS, "toroid-transformer"):
        yield "the load is matched already"
    if takes_resistance(device) and vswr((load - abs(load)) / (load + abs(load))) > need.max_vswr:
        yield "it cancels no reactance"
    if kind in _TUNED and need.width > 1.7:
        yield "it is tuned, and the band is too wide"
    if kind in _ON_AN_ELEMENT and high > 1.5e9:
        yield "its tubes and clamps are too large at this frequency"
    if "marchand" in kind and low < (5e8 if "planar" in kind else 7e7):
        yield f"at {si(low, 'Hz')} its quarter-wave lines are too long to make"
    if C0 / low / 4 > _LONGEST.get(kind, math.inf):
        yield f"from {si(low, 'Hz')} it is too long to make"


def variant(kind: str, offer: Offer) -> str:
    return "on an antenna" if kind in _ON_AN_ELEMENT else offer.get("circuit", "")


def takes_resistance(device: Device) -> bool:
    load = device.spec.model_fields.get("load")
    return bool(load and Resistance.__metadata__[0] in load.metadata)  # type: ignore[attr-defined]


def offers(device: Device, need: Need) -> list[Offer] | str:
    """Sensible stock, where a kind can't choose its own. A kind that isn't named here is tried as it is."""
    match device.kind:
        case "toroid-transformer":
            return [{"circuit": each} for each in _circuits(need)] or "none of its circuits has this ratio"
        case "quarter-wave":
            return [{"sections": min(1 + int(need.width / 1.3) + (need.step > 5), 4), "response": "chebyshev"}]
        case "two-wire-taper":
            return [{"wire": "14 AWG"}]
        case "microstrip-taper" | "microstrip-balun":
            return [_BOARD]
        case "planar-marchand-balun":
            return [{"board": _BOARD["board"] | {"thickness": "0.813 mm" if need.band[1] < 8e9 else "0.305 mm"}}]
        case kind if kind in _CHOKES:
            return [{"min_choking_impedance": f"{10 * need.source:g} ohm"}]
    return [{}]


def _circuits(need: Need) -> list[str]:
    def near(ratio: float) -> bool:
        return max(need.step / ratio, ratio / need.step) < need.max_vswr

    if need.balanced:
        fixed = {"voltage-balun-1:1": 1, "current-balun-4:1": 4} | ({"voltage-balun-4:1": 4} if need.ratio > 1 else {})
        return [name for name, ratio in fixed.items() if near(ratio)]
    exact = [name for name, ratio in {"unun-4:1": 4, "unun-16:1": 16}.items() if abs(need.step / ratio - 1) < 0.15]
    return exact or ["tapped"] * (1.4 <= need.step <= 16.1)
