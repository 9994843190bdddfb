"""The tail bound for the walk's share of matching steps, from which the paper draws Eq. (2)."""

from fractions import Fraction

import numpy as np
import scipy

from proofs_checks.claim import Severity
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import erratum, too_weak
from proofs_checks.evidence.tails import mp
from proofs_checks.evidence.uncertain import Interval, enclosed

TAIL = r"\mathbb P(|\mu_k - \frac{2c}{2c + 2}| \ge \delta)"


def at_least(v: Case, distance: float) -> Interval:
    """At most m of k steps match if at most m offline points lie before v_k + c."""
    most = int(v.k * (v.c / (v.c + 1) - float(distance)))
    before = np.arange(max(0, most - 3000), most + 1)
    logs = scipy.stats.nbinom.logpmf(before, v.k, 0.5)
    logs += scipy.stats.poisson.logcdf(most - before, v.c)
    return enclosed(mp.exp(scipy.special.logsumexp(logs)), 1)


ONE_INSTANCE = on_instances(
    grid(c=[100], k=[100_000], delta=[Fraction(19, 100)]), {TAIL.replace(r" \delta", ""): at_least}
)

CLAIM = erratum(
    "walk-tail",
    "The tail bound for the walk's share",
    870,
    printed=r"Of the first $k$ steps of the walk, the share $\mu_k$ are matches. "
    rf"Then ${TAIL} \le 4\, (c + 1)\, e^{{-\delta^2 k/3}}$.",
    fix={
        r"Then $\mathbb P": r"If $c = 100$, $k = 100000$ and $\delta = 0.19$, then $\mathbb P",
        r"\le 4": "> 4",
        "k/3": "k/3.18",
    },
    change="The bound fails whatever the kernel's norm: its 3 must exceed 3.18. We do not supply a "
    "constant that works. Theorem A needs no such bound.",
    severity=Severity.FAULTY_STEP,
    holds_for="that one instance, which rules out every constant up to 3.18",
    method=ONE_INSTANCE,
    near_misses={"> 4": "< 4"},
    use=too_weak(
        "Eq. (2) sums the bound over 4n values of k from n/2 on, and needs each term to be 4 (c + "
        "1)/n²",
        r"If $\delta = \sqrt{12 \ln n / n}$ and $k = n/2$, then $e^{-\delta^2 k/3.18} \le n^{-2}$.",
        on_instances(grid(n=[10**6])),
    ),
    reading=[
        "The left side is bounded below by the chance that at most (π − δ) k offline points lie "
        "before the k-th online point plus c. Their number is negative binomial plus Poisson."
    ],
    rests_on=["walk-norm", "stationary-density"],
)
