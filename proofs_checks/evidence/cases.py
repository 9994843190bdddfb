"""Build the cases, or choices of parameter values, in which a statement is tested."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from types import SimpleNamespace
from typing import Any

from proofs_checks.context import Context

Case = Any
"""One choice of parameter values, as attributes such as ``case.n`` and ``case.tau``.

An attribute whose name starts with "_" is left out of counterexamples.
"""
Cases = Callable[[Context], Iterable[Case]]


class Power(int):
    """An integer that prints as a power, for counterexamples in which it would have too many
    digits.

    >>> print(Power.of(10, 48))
    10^48
    """

    written: str

    @classmethod
    def of(cls, base: int, exponent: int) -> "Power":
        power = cls(base**exponent)
        power.written = f"{base}^{exponent}"
        return power

    def __str__(self) -> str:
        return self.written


def grid(**axes: Iterable[object] | Callable[[Context], Iterable[object]]) -> Cases:
    """Return the cases that combine the given values of each parameter in every way.

    The result is a function of the run's context. A parameter's values may be such a function too,
    so that they can depend on the profile. Nothing is checked until the cases are listed: then
    values that are not iterable raise ``TypeError``.

    >>> from proofs_checks.context import Profile
    >>> cases = grid(n=[10, 20], c=[1, 4])
    >>> [(case.n, case.c) for case in cases(Context(Profile.QUICK, seed=0))]
    [(10, 1), (10, 4), (20, 1), (20, 4)]
    """

    def cases(context: Context) -> Iterator[Case]:
        values = [axis(context) if callable(axis) else axis for axis in axes.values()]
        for point in product(*values):
            yield SimpleNamespace(**dict(zip(axes, point, strict=True)))

    return cases


def joined(*groups: Cases) -> Cases:
    """Concatenate several collections of test cases into one."""
    return lambda context: (case for group in groups for case in group(context))


def by_profile(
    quick: Iterable[object], more: Iterable[object], most: Iterable[object] = ()
) -> Callable[[Context], Iterable[object]]:
    """Return a parameter's values for ``grid``, with more of them in the slower profiles.

    The quick profile takes ``quick``, the standard one adds ``more``, and the deep one ``most``.
    """
    return lambda context: context.pick([*quick], [*quick, *more], [*quick, *more, *most])


def shown(case: Case) -> dict[str, str]:
    """Return the parameters of a case as text for a report, without those that start with "_"."""
    return {
        name: f"{value:g}" if isinstance(value, float) else str(value)
        for name, value in vars(case).items()
        if not name.startswith("_")
    }
