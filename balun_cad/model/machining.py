"""How a long cut is shared between set-ups. Toolpaths and tolerances both follow it."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from balun_cad.errors import SpecError
from balun_cad.model.parts import Record
from balun_cad.model.spec import Shop
from balun_cad.units import INCH, MM, si

MOST_SET_UPS = 60


def end_mill(od: float, shop: Shop) -> float:
    """Its diameter. The deepest cut is the whole tube, so the default keeps the reach to about four diameters."""
    sizes = (
        [n * INCH / 8 for n in (1, 2, 3, 4, 6)]
        if shop.units == "in"
        else [n * MM for n in (3, 4, 6, 8, 10, 12, 16, 20)]
    )
    if shop.tool_diameter and not max(od / 25, MM) <= shop.tool_diameter <= 100 * MM:
        raise SpecError(
            f"shop.tool_diameter: {si(shop.tool_diameter, 'm')} can't mill a {si(od, 'm')} tube. Try "
            f"{si(od / 4, 'm', 1)}."
        )
    return shop.tool_diameter or min(sizes, key=lambda size: abs(size - od / 4))


def set_up_edges(start: float, end: float, od: float, shop: Shop) -> list[float]:
    """Equal lengths, each leaving the cutter room to overlap the next and to run out."""
    usable = shop.travel - 3 * end_mill(od, shop)
    if usable * MOST_SET_UPS < end - start:
        raise SpecError(
            f"shop.travel: {si(shop.travel, 'm')} with a {si(end_mill(od, shop), 'm')} cutter needs over "
            f"{MOST_SET_UPS} set-ups. Check both, or use a longer mill."
        )
    return np.linspace(start, end, math.ceil((end - start) / usable) + 1).tolist()


class Program(Record):
    """A file that a machine runs, and what the check needs in order to run it too."""

    file: str
    machine: Literal["mill", "lathe", "board"]
    part: str
    stock_od_m: float = Field(0.0, ge=0)
    stock_id_m: float = Field(0.0, ge=0)
    tool_radius_m: float = Field(0.0, ge=0)
    zero_m: tuple[float, float, float] = (0.0, 0.0, 0.0)  # the program's origin, in the assembly
    fixtures: tuple[str, ...] = ()  # those in place while it runs
