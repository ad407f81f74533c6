"""The probes that a circuit can be made of."""

from balun_cad.model.probes.aerial import AerialProbe, AerialReading, StepUpProbe
from balun_cad.model.probes.cable import CableProbe
from balun_cad.model.probes.coil import CoilProbe
from balun_cad.model.probes.gap import GapProbe
from balun_cad.model.probes.ideal import IdealProbe
from balun_cad.model.probes.line import LineProbe, LineReading
from balun_cad.model.probes.lumped import LumpedProbe
from balun_cad.model.probes.shunt import HairpinProbe, InductorProbe
from balun_cad.model.probes.slot_junction import SlotJunctionProbe
from balun_cad.model.probes.strap import StrapProbe
from balun_cad.model.probes.winding import WindingProbe

__all__ = [
    "AerialProbe",
    "AerialReading",
    "CableProbe",
    "CoilProbe",
    "GapProbe",
    "HairpinProbe",
    "IdealProbe",
    "InductorProbe",
    "LineProbe",
    "LineReading",
    "LumpedProbe",
    "SlotJunctionProbe",
    "StepUpProbe",
    "StrapProbe",
    "WindingProbe",
]
