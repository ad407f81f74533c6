import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from balun_cad.rf import thin_slot
from balun_cad.rf.contour import Contour, phi

# Klopfenstein's Table I, at 20 log cosh A = 0, 5, ... 40 dB.
TABLE_I = {
    0.05: [0.025, 0.029593, 0.036848, 0.048140, 0.065590, 0.092539, 0.134313, 0.199460, 0.301772],
    0.25: [0.125, 0.147479, 0.182899, 0.237850, 0.322448, 0.452552, 0.653321, 0.964936, 1.451913],
    0.50: [0.250, 0.291950, 0.357568, 0.458441, 0.612094, 0.845635, 1.201523, 1.746753, 2.587582],
    0.75: [0.375, 0.430533, 0.516559, 0.647248, 0.843641, 1.137814, 1.579377, 2.245710, 3.258228],
    1.00: [0.500, 0.560591, 0.653899, 0.794653, 1.004533, 1.316391, 1.780835, 2.476547, 3.526658],
}


@pytest.mark.parametrize("z", TABLE_I)
def test_table_one(z):
    assert [phi(z, math.acosh(10 ** (db / 20))) for db in range(0, 45, 5)] == pytest.approx(TABLE_I[z], abs=2e-6)


def test_klopfensteins_example():
    contour = Contour("klopfenstein", 50, 75, math.acosh(20))
    assert contour.impedance([0, 0.5, 1]) == pytest.approx([50.52, 61.24, 74.24], abs=0.015)


def test_duncan_and_minervas_contour():
    contour = Contour("klopfenstein", 50, 150).textbook(0.055)
    assert contour.a / math.tau == pytest.approx(0.478, abs=0.002)
    assert contour.impedance([0.873, 0.926]) == pytest.approx([131, 136], abs=0.1)


def test_small_mismatches_follow_his_eq_10():
    contour, sizes = Contour("klopfenstein", 50, 51, 3.0), np.linspace(0.1, 25, 60)
    theory = contour.mismatch * abs(np.cos(np.sqrt(sizes**2 - 9 + 0j))) / math.cosh(3)
    assert contour.reflection(sizes, 2000) == pytest.approx(theory, abs=2e-6)


def test_exponential_line_against_its_exact_solution():
    sizes, half = np.linspace(1, 20, 30), math.log(9) / 2
    root = np.sqrt(sizes**2 - half**2 + 0j)
    ratio = abs(half * np.sin(root) / root)
    assert Contour("exponential", 50, 450).reflection(sizes, 2000) == pytest.approx(
        ratio / np.hypot(1, ratio), abs=1e-5
    )


@given(st.floats(1.3, 9), st.floats(0.01, 0.1), st.booleans())
def test_a_refined_contour_meets_its_limit_and_no_shorter_one_does(ratio, limit, downward):
    contour = Contour("klopfenstein", 50, 50 / ratio if downward else 50 * ratio).with_ripple(limit)
    size = contour.shortest(limit, 10)
    assert contour.reflection(np.linspace(size, 10 * size, 700)).max() < limit * 1.003
    assert size == math.pi / 2 or contour.worst(0.99 * size, 10) > limit


@pytest.mark.parametrize(
    ("log_ratio", "degrees", "lower", "exact", "upper"),
    [
        (0.833, 30, 50.435, 50.455, 50.749),
        (0.833, 180, 66.901, 67.700, 69.281),
        (0.833, 312, 124.163, 132.936, 135.513),
        (1, 240, 94.839, 96.888, 99.031),
        (1.25, 270, 125.526, 128.902, 131.357),
        (1.25, 350, 217.244, 257.640, 260.402),
    ],
)
def test_the_papers_bounds_against_an_independent_evaluation(log_ratio, degrees, lower, exact, upper):
    found = [bound(log_ratio, math.radians(degrees)) for bound in (thin_slot.lower_bound, thin_slot.upper_bound)]
    assert found == pytest.approx([lower, upper], rel=2e-5)
    assert found[0] < exact < found[1]
