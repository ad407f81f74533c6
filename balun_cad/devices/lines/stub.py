"""A single shunt stub, and the tapped matching section that is the same thing in one line."""

import math
from typing import Annotated

from balun_cad.devices.lines.chain import Piece
from balun_cad.devices.lines.cutting import wavelength
from balun_cad.devices.lines.keys import LineSpec, chain_of
from balun_cad.errors import SpecError
from balun_cad.model.design import Design, Device
from balun_cad.model.lines import LineKeys, is_coax
from balun_cad.model.spec import choice, key
from balun_cad.model.synthesis import tuned
from balun_cad.numerics import Reals
from balun_cad.rf.matching import standing_wave_ratio, stubs


class StubSpec(LineSpec):
    line: LineKeys | None = key("The stub; by default the same as the feed line", '"RG-11"', None)
    end: Annotated[str, choice("open", "shorted")] | None = key(
        "open or shorted; by default whichever makes the match shorter", '"shorted"', None
    )
    style: Annotated[str, choice("stub", "tapped")] = key(
        "stub: the feed line runs on to the load. tapped: `line` does, as a matching section that the feed line taps",
        '"stub"',
        "stub",
    )


def design(spec: StubSpec) -> Design:
    load, main = spec.mismatched_load(), spec.main_line(spec.line)
    stub = spec.line.resolve("line", main.z0, is_coax(main)) if spec.line else main
    to_load, chain = stub if spec.style == "tapped" else main, chain_of(main, stub)
    swr = standing_wave_ratio(load, to_load.z0)
    choices = [
        (
            chain.buildable(to_load, each.distance, wavelength(spec, to_load)),
            chain.buildable(stub, each.length, wavelength(spec, stub)),
            end,
        )
        for each in stubs(load, spec.source, to_load.z0, stub.z0)
        if (end := "shorted" if each.shorted else "open") == (spec.end or end)
    ]
    if not choices:
        raise SpecError(
            f"{'line' if spec.style == 'tapped' else 'feedline'}: along {to_load.name} this load shows "
            f"{to_load.z0 / swr:.3g} to {to_load.z0 * swr:.4g} ohm, and never the source's {spec.source:g}. Use a "
            "line nearer the source's impedance."
        )
    *lengths, end = min(choices, key=lambda each: each[0] + each[1])

    def realise(lengths: Reals) -> Design:
        distance, length = lengths.tolist()
        degrees = math.degrees(math.tau * length / wavelength(spec, stub))
        results = {
            "distance_m": distance,
            "stub_length_m": length,
            "stub_length_deg": degrees,
            "end": end,
            "load_swr": swr,
        }
        pieces = [Piece("stub", stub, length), Piece("load-line", to_load, distance)]
        return chain(spec, pieces, end, main).design(spec.source, spec.load, results)

    return tuned(spec, realise, lengths, lambda made: made.reflection(spec.middle))


DEVICE = Device(
    "stub",
    "A match by an open or shorted stub across the line",
    StubSpec,
    design,
    """
name = "A 2 m stub for a 200 ohm load"
source = "50 ohm"
load = "200 ohm"
frequency = "146 MHz"
max_vswr = 1.15
feedline = "RG-213"
""",
)
