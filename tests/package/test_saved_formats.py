"""A package that a release saved opens in every later one. Add a file for each new format, and never change one."""

import cmath
import math
import shutil
from pathlib import Path

import pytest

import balun_cad
from balun_cad.package import manifest


@pytest.mark.slow
@pytest.mark.parametrize("number", range(1, manifest.FORMAT + 1))
def test_a_saved_package_is_checked_and_its_spec_designed(tmp_path, number):
    """It holds 300 mm of 75 ohm cable, on a swept load that is 30 - j35 ohm at 145 MHz."""
    shutil.unpack_archive(Path(__file__).parent / f"format-{number}.zip", tmp_path)
    tangent = cmath.tanh(1j * math.tau * 145e6 * 0.3 / (0.66 * 299_792_458))
    seen = 75 * (30 - 35j + 75 * tangent) / (75 + (30 - 35j) * tangent)
    verdict = balun_cad.check(tmp_path)
    assert verdict.passed
    for figures in (verdict.figures, balun_cad.design(tmp_path / "spec.toml").results):
        assert complex(figures["input_resistance_ohm"], figures["input_reactance_ohm"]) == pytest.approx(seen, rel=1e-3)
