"""Matches made of line, by the equations of the ARRL Antenna Book's chapter 26. Lengths are in radians."""

import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from balun_cad.numerics import C0, Complexes, Reals


def standing_wave_ratio(load: complex, z0: complex) -> float:
    """(1 + |Γ|) / (1 − |Γ|). Against a complex Z0 a passive load can have |Γ| over 1, and then there is none."""
    room = 4 * (load * z0.conjugate()).real
    return (abs(load + z0) + abs(load - z0)) ** 2 / room if room > 0 else math.inf


def series_section(load: complex, main: float, section: float) -> tuple[float, float] | None:
    """Regier's eqs. 3 to 7: the distance from the load, and the section's length. None if it can't match."""
    n, r, x = section / main, load.real / main, load.imag / main
    mismatch = (r - 1) ** 2 + x**2
    room = r * (n - 1 / n) ** 2 - mismatch
    if room < -1e-9:
        return None
    length = math.atan2(math.sqrt(mismatch), math.sqrt(max(room, 0)))
    sine, cosine = math.sin(length), math.cos(length)
    return math.atan2((n - r / n) * sine + x * cosine, (r - 1) * cosine + x * n * sine) % math.pi, length


class Stub(NamedTuple):
    distance: float
    length: float
    shorted: bool


def stubs(load: complex, source: float, line: float, stub: float) -> list[Stub]:
    """Every single shunt stub within half a wave of the load. With one line and a real load these are eqs. 12 to 15."""
    reflection = (load - line) / (load + line)
    size = abs(reflection)
    cosine = ((1 - size**2) * source / line - 1 - size**2) / (2 * size) if size else math.inf
    found = []
    for angle in (math.acos(cosine), -math.acos(cosine)) if abs(cosine) <= 1 else ():
        there = cmath.rect(size, angle)
        susceptance = ((1 - there) / (1 + there)).imag * stub / line
        distance = (cmath.phase(reflection) - angle) / 2 % math.pi
        found += [
            Stub(distance, math.atan(-susceptance) % math.pi, False),
            Stub(distance, math.atan2(1, susceptance), True),
        ]
    return found


def binomial_sections(source: float, load: float, count: int) -> list[float]:
    """Steps in ln Z by the binomial coefficients. For two sections these are eqs. 9 and 10."""
    steps = np.cumsum([math.comb(count, k) for k in range(count)]) / 2**count
    return (source * (load / source) ** steps).tolist()


def exact_sections(source: float, load: float, count: int, band_ratio: float | None) -> list[float]:
    """Quarter-wave sections with an exactly Chebyshev response over a band, or an exactly flat one without.

    The loss ratio is 1 + k² F(cos θ)² (Collin, Proc. IRE 43, 1955). Its zeros and poles give the reflection as a ratio
    of polynomials in the round-trip delay, from which the steps are peeled one at a time.
    """
    mismatch, half_turns = (
        abs(load - source) / (2 * math.sqrt(source * load)),
        (np.arange(count) + 0.5) * math.pi / count,
    )
    if band_ratio:
        edge = math.cos(math.pi / (1 + band_ratio))
        ripple = mismatch / math.cosh(count * math.acosh(1 / edge))
        zeros, poles = edge * np.cos(half_turns), edge * np.cos(half_turns + 1j * math.asinh(1 / ripple) / count)
    else:
        zeros, poles = np.zeros(count), mismatch ** (-1 / count) * np.exp(1j * half_turns)
    delays = np.exp(2j * np.arccos(poles))
    above = polynomial.polyfromroots(np.exp(2j * np.arccos(zeros))).real
    below = polynomial.polyfromroots(np.where(abs(delays) > 1, delays, 1 / delays)).real
    above *= (load - source) / (load + source) * below.sum() / above.sum()
    impedances = [source]
    for _ in range(count):
        step = above[0] / below[0]
        impedances.append(float(impedances[-1] * (1 + step) / (1 - step)))
        above, below = (above - step * below)[1:], (below - step * above)[:-1]
    return impedances[1:]


def cable_loss(frequencies: Reals, loss: tuple[float, float, float]) -> Reals:
    """Nepers a metre, when matched. That hardly depends on the impedance or the speed."""
    return cable_constants(frequencies, 50.0, 1.0, loss)[1].real


def cable_constants(
    frequencies: Reals, z0: float, velocity_factor: float, loss: tuple[float, float, float] | None
) -> tuple[Complexes, Complexes]:
    """The complex Z0 and γ of a cable whose loss in dB/m is Re sqrt(k0² + 2j k1² f) + k2 f, with f in MHz.

    The stated velocity factor is taken as the real one, so the metal's internal reactance is not added to it.
    """
    k0, k1, k2 = np.array(loss or (0, 0, 0)) * math.log(10) / 20
    phase = 1j * math.tau * frequencies / (C0 * velocity_factor)
    series = z0 * (phase + 2 * np.sqrt(k0**2 + 2j * k1**2 * frequencies / 1e6).real)
    shunt = (phase + 2 * k2 * frequencies / 1e6) / z0
    impedance = np.sqrt(series / shunt)
    return impedance, impedance * shunt
