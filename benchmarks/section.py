"""Time the cross-section solver on the paper's milled tube: python benchmarks/section.py."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does; it must come before numpy

import math
import timeit
from functools import partial

from balun_cad import field
from balun_cad.geometry.outline import circle
from balun_cad.model.shapes import milled_ring
from balun_cad.units import INCH

# From independent finite-element and boundary-element solvers, which agree to 1e-5.
EXPECTED = {30: 50.431, 120: 57.370, 240: 82.458, 312: 117.781, 330: 130.127}

for opening, expected in EXPECTED.items():
    tube = milled_ring(1.625 * INCH, 1.527 * INCH, 1.527 * INCH / 2 * math.cos(math.radians(opening / 2)))
    solve = partial(field.solve, [field.Conductor(circle(0, 0.332 * INCH), "a"), field.Conductor(tube, "b")], "ab")
    seconds = min(timeit.repeat(solve, number=1, repeat=20))
    print(f"{opening:4} deg{solve().z0:9.3f} ohm, error {solve().z0 / expected - 1:+.4%}, {seconds * 1e3:.1f} ms")
