"""The keys that wound kinds share."""

from dataclasses import dataclass
from typing import Annotated

from balun_cad import catalog, units
from balun_cad.catalog import Material
from balun_cad.catalog.cores import Core, core_named
from balun_cad.errors import SpecError
from balun_cad.model.open_wire import WireKeys
from balun_cad.model.spec import Keys, Resistance, Spec, key, number, read_with
from balun_cad.text import squash
from balun_cad.units import MM, si

CoreName = Annotated[Core, read_with(core_named)]
Turns = Annotated[int, number(1, 120, whole=True)]
Spacing = Annotated[
    float, read_with(lambda value: 0.0 if squash(str(value)) == "touching" else units.parse(value, units.LENGTH))
]


class HeatKeys(Keys):
    duty_cycle: Annotated[float, number(0.001, 1)] = key(
        "The share of `power` that heats the core, over some minutes", "1", 1.0
    )


class ChokeKeys(Keys):
    load: Resistance = key("The impedance of the load", '"50 ohm"')
    min_choking_impedance: Resistance | None = key("The least that the check accepts over the band", '"1 kohm"', None)


class ToroidSpec(HeatKeys, Spec):
    core: CoreName | None = key(
        "By default the smallest that serves, at 100 W if no power is given", '"FT240-43"', None
    )
    stack: Annotated[int, number(1, 6, whole=True)] | None = key("Cores stacked as one", "1", None)
    turns: Turns | None = key("Passes through the hole; by default the best number", "10", None)
    wire: WireKeys | None = key("Enamelled unless it has insulation; by default to suit the core", '"16 AWG"', None)
    spacing: Spacing | None = key(
        "Between the centres of wires wound together, or touching; by default solved", '"touching"', None
    )


@dataclass(frozen=True)
class CoatedWire:
    name: str
    bare: float
    coated: float
    coat: Material
    metal: Material
    breakdown: float | None


def coated_wire(keys: WireKeys | None, core: Core) -> CoatedWire:
    """Heavy-build enamel is taken from the nearest gauge."""
    size = keys.size if keys else core.id / 26
    gauge = min(catalog.rows("wires")[:: 1 if keys else 2], key=lambda row: abs(float(row["bare_mm"]) * MM - size))
    bare, enamel = float(gauge["bare_mm"]) * MM, (float(gauge["enamelled_mm"]) - float(gauge["bare_mm"])) * MM
    size = size if keys else bare
    name, metal = (
        f"{gauge['awg']} AWG" if abs(bare / size - 1) < 1e-3 else si(size, "m"),
        keys.material if keys else catalog.metal("copper"),
    )
    if keys and keys.insulation:
        return CoatedWire(
            f"{name} wire in {keys.insulation.name}, {si(keys.outside, 'm')} OD",
            size,
            keys.outside,
            keys.insulation,
            metal,
            None,
        )
    return CoatedWire(
        f"{name} enamelled wire, heavy build",
        size,
        size + enamel,
        catalog.dielectric("enamel"),
        metal,
        float(gauge["breakdown_v"]),
    )


def covers(core: Core, spec: Spec) -> bool:
    return core.permeability[0][0] <= spec.edges[0] and spec.edges[1] <= core.permeability[-1][0]


def refuse_beyond_the_curve(core: Core, spec: Spec) -> None:
    if not covers(core, spec):
        low, high = (si(core.permeability[k][0], "Hz") for k in (0, -1))
        raise SpecError(
            f"core: the curve of {core.material.name} runs from {low} to {high}, and the band goes past it. Choose "
            "another mix."
        )
