"""Define random processes Y on which to test Theorem 4 (Wormald's theorem). For each, the chance
that Y strays from the solution of its differential equation is known exactly or within bounds.

All start at 0. Unless a process says otherwise, its mean step is exactly the trend F (δ = 0), F is
1-Lipschitz, it runs until the time σ = ½, and the time and each variable range over (−1, 1), so
that the time horizon T is 1. The distance d from the domain's boundary counts the time as a
coordinate, as the printed theorem does. In space alone the distance is no smaller, so the same
cases serve for the correction.
"""

from collections.abc import Callable, Mapping
from types import SimpleNamespace

import numpy as np

from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.tails import binomial
from proofs_checks.evidence.uncertain import Value, enclosed
from proofs_checks.proving.reading import Method

Process = Mapping[str, object]

SIGMA = 0.5
USUAL = {"delta": 0, "L": 1, "T": 1, "sigma": SIGMA, "d": 1 - SIGMA}
"""The default values of the constants in Wormald's theorem, for a test process that does not give
its own.
"""


def process(name: str, n: int, strays: Callable[[float], Value], **constants: float) -> Process:
    """Describe one test process for Wormald's theorem, as a mapping of the theorem's constants by
    name.

    ``strays(size)`` is the probability that the process is at some time ``size`` or further, in the
    L1 norm, from the solution of its differential equation.
    """
    return {"process": name, "n": n, **USUAL, **constants, "_strays": strays}


def surely(deviation: float) -> Callable[[float], int]:
    """Return the function that maps a threshold to P(X ≥ threshold), for the constant random
    variable X = ``deviation``. Its values are 1 and 0.
    """
    return lambda size: int(deviation >= size)


def new_axes(n: int) -> Process:
    """Return a test process for Wormald's theorem with no trend, in which each step moves a
    different variable by ±1. Its L1 norm grows by 1 in every step.
    """
    steps = int(SIGMA * n)
    deviation = np.abs(np.resize([1, -1], steps)).sum()  # the L1 norm does not depend on the signs
    return process(
        "Y_i steps by ±1 at the time i, and F = 0", n, surely(deviation), a=steps, R=0.05, beta=1
    )


def one_axis(n: int, step: float = 1, lipschitz: float = 1, width: float = 1) -> Process:
    """Return the simple random walk as a test process for Wormald's theorem. The reflection
    principle bounds the tail of its maximum.

    The theorem's domain is |y| < ``width``. No hypothesis binds the walk outside the domain, so a
    walk that leaves it is taken to jump far away.
    """

    def strays(size: float) -> Value:
        at_the_end = binomial(SIGMA * n, 0.5).away(SIGMA * n / 2, min(size, width * n) / step / 2)
        return enclosed(at_the_end, 2 * at_the_end)

    d = min(width, 1 - SIGMA)
    return process("the simple walk", n, strays, a=1, R=0.05, beta=step, L=lipschitz, d=d)


def steady(n: int, step: float) -> Process:
    """Return a test process for Wormald's theorem that rises by ``step`` each time, although its
    trend is 0.
    """
    return process("a steady rise", n, surely(step * SIGMA * n), a=1, R=0.05, beta=step, delta=step)


def sawtooth(n: int, slope: float = 1, sigma: float = SIGMA) -> Process:
    """Return a test process for Wormald's theorem that stays at 0, while its trend at the time t is
    ``slope`` times the distance from t to the nearest multiple of 1/n. The trend is 0 at each step
    of the process, but the solution of the differential equation still rises.
    """
    times = np.arange(int(2 * sigma * n) + 1) / (2 * n)  # the trend is linear between these times
    drift = slope * abs(times - np.rint(times * n) / n)
    strays = surely(n * float(np.trapezoid(drift, times)))
    constants = {"a": 1, "R": drift.max(), "beta": 1e-9, "L": slope, "sigma": sigma, "d": 1 - sigma}
    return process("Y = 0 with F = L · (the distance from t to ℤ/n)", n, strays, **constants)


def on_processes(*processes: Process) -> Method:
    """Return a check of Wormald's theorem on each of the given processes, at several sizes λ of the
    deviation.
    """
    lambdas = (1e-6, 6e-7, 2e-3, 0.02, 0.06)
    cases = [SimpleNamespace(**constants, lam=lam) for constants in processes for lam in lambdas]
    return on_instances(
        lambda _: cases,
        {r"\mathbb P(E \ge)": lambda v, size: v.case._strays(float(size))},
        subject="the probability that Y strays 3 exp(LT) λn or more from n y",
    )
