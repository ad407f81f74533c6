"""Measurements besides the match, each made on its own bench: some of the circuit's probes, with other ports."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from balun_cad.model.parts import Record
from balun_cad.numerics import Complexes, Reals, find_root
from balun_cad.rf.network import GROUND, Branch, Solution

Bench = Callable[[Sequence[str], Sequence[Branch], Sequence[Complexes | float], Reals], Solution]
"""Solves the named probes (all, if none is named) between ports of given impedances, at some frequencies."""

Curves = dict[str, Reals]
_REFERENCE = 500.0


class Choking(Record):
    """The impedance that current on the outside of the feed line meets."""

    type: Literal["choking"] = "choking"
    probes: tuple[str, ...]
    nodes: Branch
    usable_ohm: float = 500.0
    resonant: bool = True  # whether it is tuned, so that its first resonance is a figure

    def impedance(self, bench: Bench, frequencies: Reals) -> Complexes:
        reflection = bench(self.probes, [self.nodes], [_REFERENCE], frequencies).s[:, 0, 0]
        return _REFERENCE * (1 + reflection) / (1 - reflection + 1e-15)

    def curves(self, bench: Bench, frequencies: Reals, terminations: Sequence[Complexes]) -> Curves:
        ohms = self.impedance(bench, frequencies)
        parts = (
            {}
            if self.resonant
            else {"Its resistance (ohm)": ohms.real, "Its reactance, of either sign (ohm)": np.abs(ohms.imag)}
        )
        return {"Choking impedance (ohm)": np.abs(ohms), **parts}

    def figures(self, bench: Bench, frequencies: Reals, curves: Curves) -> dict[str, float]:
        figures = {"min_choking_impedance_ohm": float(curves["Choking impedance (ohm)"].min())}
        if not self.resonant:
            weakest = frequencies[[np.argmin(curves["Choking impedance (ohm)"])]]
            ohms = complex(self.impedance(bench, weakest)[0])
            return figures | {
                "weakest_choking_hz": float(weakest[0]),
                "choking_resistance_ohm": ohms.real,
                "choking_reactance_ohm": ohms.imag,
            }

        def susceptance(sweep: Reals) -> Reals:
            return (1 / self.impedance(bench, sweep)).imag

        sweep = np.geomspace(frequencies[0] / 20, frequencies[-1] * 200, 200)
        if len(turned := np.flatnonzero(np.diff(np.sign(susceptance(sweep))) > 0)):
            figures["resonance_hz"] = find_root(
                lambda f: float(susceptance(np.array([f]))[0]),
                float(sweep[turned[0]]),
                float(sweep[turned[0] + 1]),
                1e-10,
            )
        return figures

    def usable(self, curves: Curves) -> np.ndarray:
        return curves["Choking impedance (ohm)"] >= self.usable_ohm


class Balance(Record):
    """How nearly equal and opposite the two terminals' voltages are, with the load's centre grounded."""

    type: Literal["balance"] = "balance"
    probes: tuple[str, ...] = ()
    source: Branch
    nodes: Branch

    def ratio(self, bench: Bench, frequencies: Reals, terminations: Sequence[Complexes]) -> Complexes:
        """1 when they are balanced."""
        halves = [(node, GROUND) for node in self.nodes]
        solution = bench(
            self.probes,
            [self.source, *halves],
            [terminations[0], terminations[1] / 2, terminations[1] / 2],
            frequencies,
        )
        return -solution.voltage(halves[1]) / solution.voltage(halves[0])

    def curves(self, bench: Bench, frequencies: Reals, terminations: Sequence[Complexes]) -> Curves:
        ratio = self.ratio(bench, frequencies, terminations)
        return {
            "Amplitude imbalance (dB)": abs(20 * np.log10(abs(ratio))),
            "Phase imbalance (deg)": abs(np.angle(ratio, deg=True)),
        }

    def figures(self, bench: Bench, frequencies: Reals, curves: Curves) -> dict[str, float]:
        amplitude, phase = (float(curve.max()) for curve in curves.values())
        return {"amplitude_imbalance_db": amplitude, "phase_imbalance_deg": phase}

    def usable(self, curves: Curves) -> np.ndarray:
        return (curves["Amplitude imbalance (dB)"] <= 1) & (curves["Phase imbalance (deg)"] <= 10)


class Limit(Record):
    """A bound on one of the check's figures."""

    figure: str
    least: float | None = None
    most: float | None = None
    advice: str = ""
