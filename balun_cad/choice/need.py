"""The job, as `choose` is told it."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from balun_cad.devices import specfile
from balun_cad.errors import SpecError
from balun_cad.model.circuit import Termination
from balun_cad.model.design import Device
from balun_cad.model.load import Load
from balun_cad.model.spec import Spec, key


class _Keys(Spec):
    load: Load = key("The impedance of the load", '"50 ohm"')


@dataclass(frozen=True)
class Need:
    typed: dict[str, Any]  # the keys that every kind's spec gets
    source: float
    load: Termination
    band: tuple[float, float]
    max_vswr: float
    balanced: bool
    warnings: list[str]

    @classmethod
    def of(
        cls, source: str, load: str, band: tuple[str, str], power: str | None, balanced: bool, max_vswr: str
    ) -> "Need":
        typed: dict[str, Any] = {"source": source, "load": load, "band": list(band), "max_vswr": max_vswr}
        typed |= {"power": power} if power else {}
        try:
            keys, _, measured = specfile.validated(_Keys, typed | {"kind": ""}, Path())
        except SpecError as error:
            faults = (line.partition(":") for line in str(error).splitlines())
            raise SpecError("\n".join(f"--{name.replace('_', '-')}:{cause}" for name, _, cause in faults)) from None
        assert isinstance(keys, _Keys) and keys.max_vswr
        typed["max_vswr"] = keys.max_vswr
        return cls(
            typed, keys.source, keys.load, keys.edges, keys.max_vswr, balanced, measured.warnings if measured else []
        )

    @property
    def middle_load(self) -> complex:
        return self.load.at_one(sum(self.band) / 2)

    @property
    def ratio(self) -> float:
        """Of the load's size to the source."""
        return abs(self.middle_load) / self.source

    @property
    def step(self) -> float:
        return math.exp(abs(math.log(self.ratio)))

    @property
    def width(self) -> float:
        return self.band[1] / self.band[0]

    def spec(self, device: Device, keys: dict[str, Any]) -> str:
        values = {"kind": device.kind} | self.typed | keys
        return specfile.with_values("", values)
