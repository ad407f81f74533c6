"""Follow a contour in a line whose dielectric slows the wave by an amount that changes along it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from balun_cad import field as fields
from balun_cad.numerics import Reals
from balun_cad.rf.contour import Contour

Section = Callable[[float, float], Sequence[fields.Medium]]
"""From the one size that is free, and the share of the way along, to media on the nets "first" and "second"."""


@dataclass
class Sizer:
    section: Section
    least: float
    most: float
    _last: list[float] = field(default_factory=list)  # ln size and the slope of ln Z, to start the next search from

    def solve(self, size: float, share: float) -> fields.Field:
        return fields.solve(self.section(size, share), ("first", "second"))

    def reach(self, share: float) -> tuple[float, float]:
        low, high = sorted(self.solve(size, share).z0 for size in (self.least, self.most))
        return low, high

    def size_for(self, impedance: float, share: float) -> tuple[float, float]:
        """The size within its limits that comes nearest, and sqrt(εeff) there. Secants on ln Z against ln size."""
        low, high = math.log(self.least), math.log(self.most)
        if not self._last:
            slope = math.log(self.solve(self.most, share).z0 / self.solve(self.least, share).z0) / (high - low)
            self._last = [(low + high) / 2, slope]
        x, slope = self._last
        solved = self.solve(math.exp(x), share)
        for _ in range(20):
            error = math.log(impedance / solved.z0)
            step = min(max(x + min(max(error / slope, -1), 1), low), high) - x
            if abs(error) < 2e-3 or not step:  # the last short step is taken on trust
                self._last = [x, slope]
                return math.exp(x + step), math.sqrt(solved.eps_eff)
            before, solved = solved, self.solve(math.exp(x + step), share)
            x, seen = x + step, math.log(solved.z0 / before.z0) / step
            slope = seen if seen * slope > 0 else slope
        return math.exp(x), math.sqrt(solved.eps_eff)

    def follow(self, contour: Contour, shares: Reals) -> tuple[Reals, Reals, float]:
        """At each share of the electrical length, the size and the share of the real length; and the mean slowing."""
        sizes, slowing = np.transpose([self.size_for(contour.at(share), share) for share in shares.tolist()])
        along = np.concatenate([[0], np.cumsum(np.diff(shares) * (1 / slowing[1:] + 1 / slowing[:-1]) / 2)])
        return sizes, along / along[-1], float(1 / along[-1])

    def slowing(self, contour: Contour) -> float:
        return self.follow(contour, np.linspace(0, 1, 7))[2]
