"""A gap in a board's ground, screened above and below: a ridged waveguide with ridges of no thickness."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from balun_cad.numerics import C0, ETA0, Complexes, Reals, find_root


@dataclass(frozen=True)
class Finline:
    """By transverse resonance, with Marcuvitz's susceptance of a thin window. For a screen under a wavelength wide."""

    gap: float
    width: float  # of the screen, across the gap
    depth: float  # from the ground to each roof
    thickness: float  # of the laminate, which must be thin beside the gap
    eps_r: float

    @property
    def _window(self) -> float:
        """The fins' capacitance per metre, over ε0."""
        return -2 / math.pi * math.log(math.sin(math.pi / 2 * min(self.gap / self.width, 1)))

    @cached_property
    def _cutoff(self) -> float:
        """The wavenumber, in air."""
        top = math.pi / 2 / self.depth
        return find_root(
            lambda k: 2 * math.cos(k * self.depth) - k * self.width * self._window * math.sin(k * self.depth), 0, top
        )

    def shorted(self, length: float, frequencies: Reals) -> Complexes:
        """The impedance across the gap, `length` from a short. Below cut-off it is still an inductance."""
        angle = self._cutoff * self.depth
        in_air = self._window + self.depth / self.width * (1 - math.sin(2 * angle) / (2 * angle)) / math.sin(angle) ** 2
        eps_eff = 1 + (self.eps_r - 1) * self.thickness / self.gap / in_air
        k = math.tau * frequencies / C0
        gamma = np.sqrt(self._cutoff**2 - eps_eff * k**2 + 0j)
        return np.multiply(1j * k * ETA0 / in_air, np.tanh(gamma * length) / gamma)
