"""The probes that a circuit can be made of."""

from balun_cad.model.probes.line import LineProbe, LineReading

__all__ = ["LineProbe", "LineReading"]
