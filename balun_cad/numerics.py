"""Array types, physical constants, a root finder and an optimiser.

scipy.optimize takes longer to import than most designs take to solve, so the root finder is our own.
"""

import math
from collections.abc import Callable, Sequence
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

P = ParamSpec("P")
T = TypeVar("T")
Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

# CODATA 2018
C0 = 299_792_458.0
MU0 = 1.25663706212e-6
EPS0 = 1 / (MU0 * C0**2)
ETA0 = MU0 * C0
GRAVITY = 9.80665


def one_thread(function: Callable[P, T]) -> Callable[P, T]:
    """The matrices are small, and on a busy machine the linear algebra's threads slow them down many times."""

    @wraps(function)
    def limited(*args: P.args, **kwargs: P.kwargs) -> T:
        with threadpool_limits(1, "blas"):
            return function(*args, **kwargs)

    return limited


def find_root(function: Callable[[float], float], low: float, high: float, tolerance: float = 1e-9) -> float:
    """The x in [low, high] where |function(x)| < tolerance, or the nearer end if the sign never changes.

    False position with the Anderson-Björck correction.
    """
    f_low, f_high = function(low), function(high)
    if f_low * f_high >= 0:
        return low if abs(f_low) < abs(f_high) else high
    for _ in range(100):
        x = (low * f_high - high * f_low) / (f_high - f_low)
        f = function(x)
        if abs(f) < tolerance or math.isclose(low, high, rel_tol=1e-10):
            break
        if f * f_high < 0:
            low, f_low = high, f_high
        else:
            shrink = 1 - f / f_high
            f_low *= shrink if shrink > 0 else 0.5
        high, f_high = x, f
    return x


def minimax(
    errors: Callable[[Reals], Reals], start: Sequence[float], bounds: Sequence[tuple[float, float]]
) -> tuple[Reals, float]:
    """The x near `start` whose largest error is least, and that error. The variables should be of about size 1."""
    from scipy.optimize import minimize

    first = np.clip(start, *np.transpose(bounds))
    found = minimize(
        lambda x: x[-1],
        [*first, errors(first).max()],
        jac=lambda x: np.eye(len(x))[-1],
        method="SLSQP",
        bounds=[*bounds, (0, None)],
        constraints={"type": "ineq", "fun": lambda x: x[-1] - errors(x[:-1])},
        options={"maxiter": 80, "ftol": 1e-5},
    )
    best = min(first, np.clip(found.x[:-1], *np.transpose(bounds)), key=lambda x: errors(x).max())
    return best, float(errors(best).max())
