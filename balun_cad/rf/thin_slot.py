"""The impedance of slotted air coax with a wall of no thickness.

Duncan and Minerva, "100:1 bandwidth balun transformer", Proc. IRE 48, 1960. `log_ratio` is ln(b/a), and `opening`
is 2α in radians, between 0 and 2π.
"""

import math

import numpy as np

from balun_cad.numerics import ETA0

_N = np.arange(1, 3001)


def upper_bound(log_ratio: float, opening: float) -> float:
    """Eq. 13. Written with sinc, since sin(nα) / (n² − k²) is 0/0 where n = k."""
    alpha = opening / 2
    k = math.pi / (math.pi - alpha)
    weight = 1 / (_N**3 * (1 + 1 / np.tanh(_N * log_ratio)))
    uniform = np.sin(_N * (math.pi - alpha))
    cosine = -(_N**2) * (math.pi - alpha) * np.sinc(_N / k - 1) / (_N + k)
    c1 = -(weight @ (uniform * cosine)) / (weight @ cosine**2)
    slot = weight @ (uniform + c1 * cosine) ** 2 / (math.pi * (math.pi - alpha) ** 2)
    return ETA0 * (log_ratio / math.tau + float(slot))


def lower_bound(log_ratio: float, opening: float) -> float:
    """Eq. 22, reading ln(b/a) where it prints ln(b/α)."""
    alpha = opening / 2
    x = _N * alpha
    shape = ((x**3 - 6 * x) * np.cos(x) - (3 * x**2 - 6) * np.sin(x)) / x**4
    series = float(((1 + 1 / np.tanh(_N * log_ratio)) / x) @ shape**2)
    share = 0.8 * alpha / math.pi
    c1 = 1 / (share + 40 / math.pi * log_ratio * series)
    return ETA0 / math.tau * log_ratio / (1 - share * c1)


def impedance(log_ratio: float, opening: float) -> float:
    """The mean of the bounds, which the paper designs with."""
    return (upper_bound(log_ratio, opening) + lower_bound(log_ratio, opening)) / 2
