"""Impedance contours of tapers, and their exact lossless response.

Klopfenstein, "A transmission line taper of improved design", Proc. IRE 44, 1956. A position is a share of the
electrical length, from 0 to 1, and a size is the electrical length βl in radians.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from balun_cad.numerics import Reals, find_root
from balun_cad.rf.lines import stepped_reflection

LONGEST = 400.0  # radians: some 60 wavelengths
_TANH_REACH = 2.0


def phi(z: ArrayLike, a: float) -> Reals:
    """Klopfenstein's eq. 14, for |z| <= 1, with the Bessel function's series integrated term by term."""
    z = np.asarray(z, dtype=float)
    weight, edge, integral = 1.0, z / 2, z / 2
    total = integral
    for k in range(1, 40):
        weight *= a * a / (4 * k * (k + 1))
        edge = edge * (1 - z * z)
        integral = (edge + 2 * k * integral) / (2 * k + 1)
        total = total + weight * integral
        if weight < 1e-17:
            break
    return total


@dataclass(frozen=True)
class Contour:
    profile: str
    source: float
    load: float
    a: float = 0.0  # Klopfenstein's A
    table: tuple[tuple[float, float], ...] = ()  # (position, impedance)

    @property
    def mismatch(self) -> float:
        """ρ0 of his eq. 17."""
        return math.log(self.load / self.source) / 2

    def impedance(self, positions: ArrayLike) -> Reals:
        """Inside the end steps. His eq. 12 is used without the extra step that Kajfez and Prewitt found in 1973."""
        share = np.clip(positions, 0.0, 1.0)
        centred = 2 * share - 1
        match self.profile:
            case "klopfenstein":
                rise = self.a**2 * phi(centred, self.a) / math.cosh(self.a)
            case "exponential":
                rise = centred
            case "hyperbolic":
                rise = np.tanh(_TANH_REACH * centred) / math.tanh(_TANH_REACH)
            case "linear":
                return self.source + (self.load - self.source) * share
            case _:
                places, impedances = np.transpose(self.table)
                return np.exp(np.interp(share, places, np.log(impedances)))
        return math.sqrt(self.source * self.load) * np.exp(self.mismatch * rise)

    def at(self, position: float) -> float:
        return float(self.impedance(position))

    def position_of(self, impedance: float) -> float:
        return find_root(lambda position: self.at(position) - impedance, 0.0, 1.0)

    def reflection(self, sizes: Reals, cells: int = 0) -> Reals:
        """|Γ| from the exact cascade, without the paper's assumption of small reflections."""
        cells = cells or max(120, math.ceil(3 * sizes.max()))
        inside = self.impedance((np.arange(cells) + 0.5) / cells)
        return np.abs(stepped_reflection(np.concatenate([[self.source], inside, [self.load]]), sizes / cells))

    def worst(self, size: float, band_ratio: float) -> float:
        """The largest |Γ| in a band. Lobes more than a few up are no higher than the first ones."""
        return float(self.reflection(np.linspace(size, min(size * band_ratio, size + 20), 250)).max())

    def shortest(self, reflection: float, band_ratio: float) -> float | None:
        """The least size at the band's low edge that keeps |Γ| within `reflection`."""
        for reach in (30.0, LONGEST):
            sizes = np.arange(math.pi / 2, reach, 0.05)
            over = np.flatnonzero(self.reflection(sizes) > reflection)
            if not len(over):
                return math.pi / 2
            next_over = np.append(over[1:], 10**9)
            wide_enough = sizes[0] + 0.05 * next_over > (sizes[over] + 0.05) * band_ratio
            clear = (next_over > over + 1) & wide_enough & (sizes[over] < reach - 10)
            if clear.any():
                edge = sizes[over[clear][0]]
                return find_root(lambda x: float(self.reflection(np.array([x]))[0]) - reflection, edge, edge + 0.05)
        return None

    def textbook(self, reflection: float) -> "Contour":
        """A from his eq. 10: the ripple is ρ0 / cosh A, and the pass band starts at βl = A."""
        return replace(self, a=math.acosh(max(abs(self.mismatch) / reflection, 1.0)))

    def with_ripple(self, reflection: float) -> "Contour":
        """The least A whose true ripple is within `reflection`."""

        def excess(a: float) -> float:
            response = replace(self, a=a).reflection(np.linspace(a, a + 20, 300))
            past_the_edge = response[np.argmax(np.diff(response) > 0) :]
            return float(past_the_edge.max()) / reflection - 0.998

        start = self.textbook(reflection).a
        return replace(self, a=find_root(excess, max(start - 0.2, 0.0), start + 2, 3e-4))

    def best_for(self, size: float, band_ratio: float) -> "Contour":
        """The A that gives the best match at a given size."""
        low, high = 0.0, min(size, 9.0)  # beyond 9 the ripple is far below what a shop can hold
        for _ in range(3):
            trials = np.linspace(low, high, 9)
            best = int(np.argmin([replace(self, a=a).worst(size, band_ratio) for a in trials]))
            low, high = trials[max(best - 1, 0)], trials[min(best + 1, 8)]
        return replace(self, a=float(trials[best]))
