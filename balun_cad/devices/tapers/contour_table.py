"""A user's own contour: a CSV of position and impedance."""

import re
from dataclasses import dataclass
from itertools import pairwise

from balun_cad import units
from balun_cad.spreadsheet import rows_of, with_points

MAX_ROWS = 10_000


@dataclass(frozen=True)
class ContourTable:
    points: tuple[tuple[float, float], ...]  # (share of the length, ohms)
    length: float | None  # if the positions carry a unit


def parse(text: str) -> ContourTable:
    rows, header = rows_of(text)
    if not 2 <= len(rows) <= MAX_ROWS:
        raise ValueError(f"it has {len(rows)} rows of numbers. Give 2 to {MAX_ROWS}, each a position and an impedance.")
    place, ohms = _columns(header)
    header_unit = _unit_in(header[place]) if len(header) > place else ""
    positions, impedances, factors = [], [], set()
    for line, cells in with_points(rows):
        try:
            if len(cells) != max(len(header), 2):
                raise ValueError(
                    f"it has {len(cells)} cells. Give each row a position and an impedance, under a header if there "
                    "are other columns."
                )
            number, unit = re.fullmatch(r"(.*?)\s*([^\d\s.,]*)", cells[place]).groups()  # type: ignore[union-attr]
            if unit and unit.lower() not in units.LENGTH.spellings:
                raise ValueError(f"{cells[place]!r} is not a position. Write it like 12.5 or 12.5 mm.")
            factors.add(factor := units.LENGTH.spellings.get(unit.lower() or header_unit))
            positions.append(units.parse_number(number.replace("−", "-")) * (factor or 1))
            impedances.append(units.parse(cells[ohms], units.RESISTANCE))
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
    if None in factors and len(factors) > 1:
        raise ValueError("only some positions have a unit. Give it on all of them, or in the header.")
    span = positions[-1] - positions[0]
    for (line, _), (before, after) in zip(rows[1:], pairwise(positions), strict=True):
        if after < before or not span:
            raise ValueError(f"line {line}: the positions must rise from the source to the load. Sort the rows.")
    shares = [(position - positions[0]) / span for position in positions]
    return ContourTable(tuple(zip(shares, impedances, strict=True)), None if None in factors else span)


def _columns(header: list[str]) -> tuple[int, int]:
    ohms = [k for k, name in enumerate(header) if re.search(r"ohm|ω|imped|^z_?[0o₀]\b", name.lower())]
    places = [
        k for k, name in enumerate(header) if k not in ohms and (_unit_in(name) or re.search("pos|dist", name.lower()))
    ]
    if len(header) <= 2:
        return (1, 0) if ohms == [0] or places == [1] else (0, 1)
    if len(ohms) != 1 or len(places) != 1:
        raise ValueError('it has more than two columns. Name one "position (mm)" and one "impedance (ohm)".')
    return places[0], ohms[0]


def _unit_in(name: str) -> str:
    """The unit at the end of a header such as "position (mm)" or "z_in"."""
    words = re.findall(r"[a-zμ]+", name.lower().replace("µ", "μ"))
    return words[-1] if words and words[-1] in units.LENGTH.spellings else ""
