"""The T match: a gamma on each side, for a balanced line."""

import math
from dataclasses import replace
from typing import Annotated

from balun_cad.devices.antennas import tapping
from balun_cad.devices.antennas.keys import AntennaSpec, on_an_element
from balun_cad.devices.antennas.tapped import Tapped
from balun_cad.errors import SpecError
from balun_cad.model.design import Design, Device
from balun_cad.model.spec import choice, key
from balun_cad.model.synthesis import held_to
from balun_cad.rf.shunt_feed import reactance_for_a_shunt
from balun_cad.units import ohms

_ABOUT = "Each rod forms a shorted line with its half of the element, and steps its impedance up. "


class TSpec(AntennaSpec):
    capacitor: Annotated[str, choice("tube", "variable", "none")] | None = key(
        "tube, variable, or none to shorten the element instead. By default a tube if one fits", '"none"', None
    )


def design(spec: TSpec) -> Design:
    match = tapping.laid_out(spec)
    if spec.capacitor == "none":
        return _by_shortening(spec, match)
    match = tapping.with_capacitor(tapping.with_length_given(tapping.by_the_line_model(match)), spec.capacitor)
    return tapping.finished(
        tapping.solved(match, ["series"] + ["length"] * (not spec.rod.length)),
        _ABOUT + "A capacitor on each side takes out the reactance. The sizes are those of one side.",
    )


def _by_shortening(spec: TSpec, match: Tapped) -> Design:
    ratio, load = tapping.step_up(match), spec.load_on(match.element_length)
    if load.real * ratio >= spec.source:
        raise SpecError(
            f"capacitor: stepped up {ratio:.2f} times, {ohms(complex(load.real))} is over the source, so no shortening "
            "will match it. Give a thicker rod or a higher source, or use capacitors."
        )
    wanted = reactance_for_a_shunt(load.real, spec.source / ratio)
    length = spec.rod.length or tapping.length_for(match, (1 / (ratio * complex(load.real, wanted))).imag)
    match, about = replace(match, length=length), _ABOUT + "The element is short, and its capacitance tunes the rods."
    if not spec.load and not spec.element.length:
        match = replace(match, element_length=spec.shortened(match.element_length, load.imag, wanted))
        match = tapping.solved(match, ["element_length"] + ["length"] * (not spec.rod.length))
        return tapping.finished(match, about, required_reactance_ohm=wanted)
    if math.isclose(load.imag, wanted, rel_tol=0.1) and not spec.rod.length:
        match = tapping.solved(match, ["length"])
    made = tapping.finished(match, about, required_reactance_ohm=wanted)
    return held_to(made, spec.middle, spec.shortening(match.element_length, load.imag, wanted))


DEVICE = Device(
    "t-match",
    "A balanced line to an unbroken element, by a rod on each side",
    TSpec,
    design,
    """
name = "A T match for a 2 m Yagi, to 200 ohm"
source = "200 ohm"
load = "25 - j25 ohm"
frequency = "144.2 MHz"
max_vswr = 1.05
element = { od = "0.25 in" }
rod = { od = "0.125 in" }
spacing = "1 in"
""",
    on_an_element(),
)
