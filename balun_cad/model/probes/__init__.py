"""The probes that a circuit can be made of."""

from balun_cad.model.probes.cable import CableProbe
from balun_cad.model.probes.line import LineProbe, LineReading
from balun_cad.model.probes.strap import StrapProbe

__all__ = ["CableProbe", "LineProbe", "LineReading", "StrapProbe"]
