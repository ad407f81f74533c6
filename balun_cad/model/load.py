"""The `load` key of the kinds that take any impedance."""

from typing import Annotated

from balun_cad import units
from balun_cad.model.circuit import Termination
from balun_cad.model.spec import read_with

Load = Annotated[Termination, read_with(lambda value: Termination.fixed(units.parse_impedance(value)))]
