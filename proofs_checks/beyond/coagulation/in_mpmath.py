"""Evaluate the series, long sums and integrals in a coagulation claim with mpmath, at any time.

These values are the reference for the library's, so nothing of ``geomatch.coagulation`` is used.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from geomatch.multiprecision import Real, working_precision
from proofs_checks.beyond.coagulation.evaluator import Evaluator, Names
from proofs_checks.evidence.uncertain import UndefinedError, UnsettledError, Value, enclosed
from proofs_checks.proving.formulas import Node, UnreadableError, subterms
from proofs_checks.proving.notation import is_infinite

Function = Callable[[Real], Real]

_NEGLIGIBLE = 38
"""The cut-off for summing an infinite series in a coagulation formula: the sum stops at terms whose
natural logarithm is this far below that of the largest term.
"""
_TRUNCATION = 1e-15
"""The relative error that is allowed for truncating an infinite series. The interval around the
computed sum is widened by this much, to cover the terms that were left out.
"""
_MOST_TERMS = 20_000
_ADDED = 128
"""How many terms of a long finite sum are added one by one before Gregory's formula takes over."""
_DIFFERENCES = 10
"""The highest order of the finite differences in Gregory's formula, which sums by integrating."""
_QUADRATURE = 2e-14
"""The relative uncertainty that is assigned to a numerically computed integral. Even in mpmath it
is near the precision of a float, since the quadrature's nodes and weights are floats.
"""
_NODES, _WEIGHTS = legendre.leggauss(20)
_TO_COEFFICIENTS = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1))
_EDGES = (-1280, -640, -320, -160, -80, -40, -20, -10, -4, -1, 1, 3, 6, 12, 20, 28, 36, 44, 52)
"""The initial break points for the adaptive integration of a coagulation formula over the particle
volume, as natural logarithms of volumes.
"""


def in_mpmath(formula: Node, names: Mapping[str, Fraction]) -> Value:
    """Return an interval that holds a formula's value, by an estimate of the numerical error.

    A claimed bound that is tighter than the interval is then left undecided, and is not accepted.
    An infinite series is computed twice, the second time with more digits and more terms. An
    integral or a finite sum is computed once, on intervals that are halved until their errors are
    negligible.
    """
    coarse = _evaluator(digits=48, terms_per_spread=1.5).at(formula, names)
    ranges = (term for term in subterms(formula) if term.operation in ("sum", "integral"))
    if any(term.operation == "integral" or not is_infinite(term.operands[-1]) for term in ranges):
        value, error = coarse, _QUADRATURE * abs(coarse)
    else:
        value = _evaluator(digits=60, terms_per_spread=3).at(formula, names)
        error = _TRUNCATION * abs(value) + 10 * abs(value - coarse)
    return enclosed(value - error, value + error)


class _Mpmath(Evaluator):
    """Evaluates a parsed formula in mpmath, to ``digits`` decimal digits.

    Of a series whose terms form a wide bell, it adds ``terms_per_spread`` terms to each standard
    deviation.
    """

    def __init__(self, digits: int, terms_per_spread: float) -> None:
        self.mp, self.terms_per_spread = working_precision(digits), terms_per_spread
        self.exp, self.expm1, self.ceil = self.mp.exp, self.mp.expm1, self.mp.ceil
        # Series at nearby volumes share their factorials, and the three moments share densities.
        self._log_gamma = lru_cache(maxsize=20_000)(self.mp.loggamma)
        self._series = lru_cache(maxsize=20_000)(self._new_series)

    def at(self, formula: Node, names: Mapping[str, Fraction]) -> Real:
        numbers = {name: self.number(value) for name, value in names.items()}
        try:
            found = self.exp(self.logarithm(formula, numbers))
        except ZeroDivisionError:
            raise UndefinedError(
                "a division by 0 occurs in the formula for the coagulation solution"
            ) from None
        # A negative factor has a complex logarithm, which leaves a real value up to rounding.
        if abs(found.imag) > 1e-25 * abs(found.real):
            raise UndefinedError(
                "a negative number is raised to a fractional power, so the coagulation formula "
                "has no real value"
            )
        return found.real

    def number(self, exact: Fraction) -> Real:
        return self.mp.mpf(exact.numerator) / exact.denominator

    def log(self, value: Real) -> Real:
        return self.mp.ln(value)

    def is_log_of_zero(self, logarithm: Real) -> bool:
        return bool(logarithm == self.mp.ninf)

    def log_gamma(self, value: Real) -> Real:
        if value > 0:
            return self._log_gamma(value)
        if self.mp.isint(value):
            raise UndefinedError(
                "the coagulation formula needs the gamma function at 0 or a negative integer, "
                "where that function has a pole"
            )
        raise UnsettledError(
            "a coagulation formula needs the gamma function of a negative number, which the "
            "mpmath evaluator does not support"
        )

    def log_power(self, log_base: Real, exponent: Real) -> Real:
        if self.is_log_of_zero(log_base) and exponent < 0:
            raise UndefinedError(
                "a division by 0 occurs in the formula for the coagulation solution"
            )
        return exponent * log_base if exponent else exponent

    def calculus(self, formula: Node, names: Names) -> Real:
        if formula.operation == "derivative" or any(map(callable, names.values())):
            raise UnreadableError(
                "the mpmath evaluator for coagulation formulas cannot compute this "
                f"{formula.operation}: it supports no derivative, and no sum or integral inside a "
                "sum"
            )
        variable, body, first, last = formula.operands
        if formula.operation == "sum" and is_infinite(last):
            return self._series(formula, tuple(sorted(names.items())))
        low, high = self.value(first, names), self.value(last, names)
        if formula.operation == "integral":
            return self._integral(lambda y: self.value(body, {**names, variable: y}), low, high)
        if not (self.mp.isint(low) and self.mp.isint(high)):
            raise UndefinedError(
                "a sum in the coagulation formula has a lower or upper limit that is not an integer"
            )
        log_term = self._log_term(formula, names)
        return self._finite_sum(lambda k: self.exp(log_term(k)), int(low), int(high))

    def _log_term(self, formula: Node, names: Names) -> Function:
        variable, body, *_ = formula.operands
        found = self.logarithm(body, {**names, variable: self.mp.convert})
        return found if callable(found) else lambda _: found

    def _new_series(self, formula: Node, names: tuple[tuple[str, Real], ...]) -> Real:
        """Sum an infinite series outwards from its largest term.

        The terms' logarithms must be concave in the index. Of a wide bell of terms, evenly spaced
        ones stand for the rest. By Poisson's summation formula, m terms to a standard deviation
        leave the relative error 2 exp(−2π²m²).
        """
        log_term = cache(self._log_term(formula, dict(names)))
        first = int(self.value(formula.operands[2], dict(names)))
        peak, spread = self._peak(lambda index: log_term(index).real, first)
        if self.is_log_of_zero(largest := log_term(peak).real):
            return self.mp.zero
        stride = max(1, int(spread / self.terms_per_spread))
        has_signs = log_term(peak).imag or log_term(peak + 1).imag
        if has_signs or log_term(first).real > largest - _NEGLIGIBLE:
            stride = 1  # the terms are no smooth bell, or the first of them cuts the bell off

        def side(start: int, step: int) -> Iterator[Real]:
            for index in range(start, start + _MOST_TERMS * step, step):
                if index < first or (share := log_term(index) - largest).real < -_NEGLIGIBLE:
                    return
                yield self.exp(share)
            raise UnsettledError(
                f"an infinite series in a coagulation formula needs more than {_MOST_TERMS} terms "
                "on one side of its largest term, which is too many to add"
            )

        shares = [*side(peak, stride), *side(peak - stride, -stride)]
        if abs(total := self.mp.fsum(shares)) < 0.5:
            raise UnsettledError(
                "the positive and negative terms of a series in a coagulation formula cancel too "
                "much for its computed sum to be trusted"
            )
        return stride * total * self.exp(largest)

    def _peak(self, log_term: Function, first: int) -> tuple[int, float]:
        """Locate the largest term of a series whose terms rise and then fall like a bell curve.

        Return an index near that term, and the bell's width as a standard deviation in the index.
        """
        if not log_term(first + 1) > log_term(first):
            return first, 0
        index = first + 1
        for _ in range(30):
            before, here, after = (log_term(index + shift) for shift in (-1, 0, 1))
            if not (bend := 2 * here - before - after) > 0:
                break
            # Newton's method in the logarithm of the index, in which the slope is nearly linear.
            growth = min((after - before) / (2 * bend * index), 20)
            moved = max(first + 1, int(self.mp.nint(index * self.exp(growth))))
            if abs(moved - index) <= 1 + (spread := float(bend) ** -0.5):
                return moved, spread
            index = moved
        raise UnsettledError(
            "a series in a coagulation formula cannot be summed, because Newton's method did not "
            "find the largest term, from which the summation starts"
        )

    def _finite_sum(self, term: Function, first: int, last: int) -> Real:
        """Sum ``term`` from ``first`` to ``last``, by Gregory's formula if the terms are many."""
        if last - first < 2 * _ADDED:
            return self.mp.fsum(map(term, range(first, last + 1)))
        start = first + _ADDED
        total = self.mp.fsum(map(term, range(first, start))) + self._integral(term, start, last)
        for end, inwards in [(start, 1), (last, -1)]:
            differences = [term(end + inwards * step) for step in range(_DIFFERENCES + 1)]
            for order in range(_DIFFERENCES + 1):
                total += self.number(_gregory(order + 1)) * differences[0]
                differences = [after - before for before, after in pairwise(differences)]
        return total

    def _integral(self, function: Function, low: Real, high: Real) -> Real:
        """Integrate a positive function by Gauss's rule, in the logarithm of its variable."""
        if not 0 <= low < high:
            raise UnsettledError(
                "an integral over particle volumes cannot be computed, because its limits do not "
                "satisfy 0 ≤ lower < upper"
            )
        bottom, top = self.mp.ln(low), self.mp.ln(high)
        edges = [
            top,
            *(self.mp.mpf(edge) for edge in reversed(_EDGES) if bottom < edge < top),
            bottom,
        ]
        total = self.mp.zero
        for right, left in pairwise(edges):
            if left == self.mp.ninf:
                raise UnsettledError(
                    "an integral over particle volumes does not converge numerically near the "
                    "volume 0"
                )
            total += self._panel(function, left, right, total)
            # Near 0 the integrand f is a power of y, so the rest is a modest multiple of y f(y).
            if left < 0 and self.exp(left) * function(self.exp(left)) < 1e-17 * total:
                break
        return total

    def _panel(self, function: Function, left: Real, right: Real, others: Real) -> Real:
        """Return the integral of ``function(y)`` over ``left`` < ln y < ``right``, by Gauss's rule.

        This is one piece of a longer integral, whose other pieces so far add up to ``others``. The
        range is halved recursively until the error is negligible beside the piece plus ``others``.
        """
        half, middle = (right - left) / 2, (right + left) / 2
        places = [self.exp(middle + half * node) for node in _NODES.tolist()]
        values = [half * place * function(place) for place in places]
        if any(value.imag or value < 0 for value in values):
            raise UnsettledError(
                "an integral in a coagulation formula cannot be computed, because the quadrature "
                "needs a real, non-negative integrand and met another value"
            )
        if not (size := self.mp.fdot(_WEIGHTS.tolist(), values)):
            return size
        error = _relative_error([float(value / size) for value in values])
        if error * size <= _QUADRATURE / 4 * (size + others):
            return size
        if half < 1e-4:
            raise UnsettledError(
                "an integral in a coagulation formula cannot be computed accurately, because its "
                "integrand is too rough even on the narrowest interval of quadrature"
            )
        lower = self._panel(function, left, middle, others)
        return lower + self._panel(function, middle, right, others + lower)


_evaluator = cache(_Mpmath)


def _relative_error(values: list[float]) -> float:
    """Estimate the relative error of Gauss's rule, from the integrand's values at its nodes.

    The values must be scaled so that the rule gives 1. The rule is exact up to twice the degree
    that its nodes resolve, so the decay of the last Legendre coefficients is continued to there.
    Ripples that the nodes miss show as a slow decay.
    """
    coefficients = abs(_TO_COEFFICIENTS @ values)
    earlier, last = coefficients[-6:-4].sum(), coefficients[-2:].sum()
    return float(last * (last / earlier) ** 4 if last < earlier else last)


@cache
def _gregory(order: int) -> Fraction:
    """Return Gregory's coefficient: that of z to the power ``order`` in z / ln(1 + z)."""
    earlier = (_gregory(order - step) * (-1) ** step / (step + 1) for step in range(1, order + 1))
    return -sum(earlier, Fraction(0)) if order else Fraction(1)
