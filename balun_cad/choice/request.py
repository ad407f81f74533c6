"""The options of `choose`, read as a spec's keys are."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from balun_cad.devices import specfile
from balun_cad.errors import SpecError
from balun_cad.model.load import Load
from balun_cad.model.need import Need
from balun_cad.model.spec import Spec, key


class _Keys(Spec):
    load: Load = key("The impedance of the load", '"50 ohm"')


@dataclass(frozen=True)
class Request:
    need: Need
    typed: dict[str, Any]  # the keys that every kind's spec gets
    warnings: list[str]

    @classmethod
    def of(
        cls, source: str, load: str, band: tuple[str, str], power: str | None, balanced: bool, max_vswr: str
    ) -> "Request":
        typed: dict[str, Any] = {"source": source, "load": load, "band": list(band), "max_vswr": max_vswr}
        typed |= {"power": power} if power else {}
        try:
            keys, _, measured = specfile.validated(_Keys, typed | {"kind": ""}, Path())
        except SpecError as error:
            faults = (line.partition(":") for line in str(error).splitlines())
            raise SpecError("\n".join(f"--{name.replace('_', '-')}:{cause}" for name, _, cause in faults)) from None
        assert isinstance(keys, _Keys) and keys.max_vswr
        need = Need(keys.source, keys.load, keys.edges, keys.max_vswr, balanced)
        return cls(need, typed | {"max_vswr": keys.max_vswr}, measured.warnings if measured else [])
