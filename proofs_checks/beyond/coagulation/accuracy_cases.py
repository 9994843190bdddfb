"""Choose the cases at which the library's coagulation solutions are compared with mpmath's values.

A case is a time, a particle volume and, for gamma-distributed initial volumes, their shape.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from types import SimpleNamespace

from proofs_checks.beyond.coagulation.library_values import far_out, solution_of
from proofs_checks.beyond.coagulation.problem import CoagulationProblem
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases

ShapeAndTime = tuple[float | None, float | Fraction]
"""The shape of the initial gamma distribution (None if all volumes start equal), and a time."""


def _at(problem: CoagulationProblem, shape: float | None, time: float) -> ShapeAndTime:
    """Return the pair (shape, time) for one test of a coagulation solution, where ``shape`` is the
    parameter of the initial gamma distribution, or None for equal initial volumes.

    If the solution gels (its second moment diverges in a finite time), ``time`` is given as a share
    of that time, and is converted to an absolute time.
    """
    if not problem.before_gelation:
        return shape, time
    exact = Fraction(str(time)) / (1 + 1 / Fraction(str(shape)) if shape else 1)
    return shape, exact if exact.denominator < 10**15 else float(exact)


def _cases(when: ShapeAndTime, volumes: Sequence[float]) -> Iterator[Case]:
    shape, time = when
    start = {} if shape is None else {"nu": shape}
    return (SimpleNamespace(**start, T=time, x=x) for x in volumes)


def density_cases(problem: CoagulationProblem, modest: float, late: float, last: float) -> Cases:
    """Return the cases at which the library's coagulation density is tested.

    The volumes run from the smallest to the end of the tail. The times are 0, two tiny ones and the
    three that are given.
    """

    def cases(context: Context) -> Iterator[Case]:
        times = [modest, 0, last, late, 1e-30, 1e-140]
        pairs: list[tuple[float | None, float]] = [(None, time) for time in times]
        if not problem.is_discrete:
            few = [(1, modest), (0.1, last), (100, late), (2.5, last), (100, 0), (0.1, 0)]
            more = [(1, 0), (1, last), (100, last), (0.1, modest), (2.5, 1e-30)]
            every = [(shape, time) for shape in (0.1, 0.4, 1, 2.5, 17, 100) for time in times]
            pairs = context.pick(few, few + more, every)
        for shape, time in (_at(problem, *pair) for pair in pairs):
            tail = far_out(solution_of(problem.kernel, shape, float(time)))
            near = [1, 2, 40] if problem.is_discrete else [1e-200, 0.02, 1.5]
            between = [float(f"{math.ceil(tail[0] ** power):.2g}") for power in (0.5, 0.85)]
            yield from _cases((shape, time), [*near, *between, *tail])
        yield from _outside(problem, modest)

    return cases


def moment_cases(problem: CoagulationProblem, modest: float, late: float, last: float) -> Cases:
    """Return the cases at which the library's moments of a coagulation solution are tested.

    They are fewer than those for the density, since each integral in mpmath takes up to a second.
    """

    def cases(context: Context) -> Iterator[Case]:
        plan: Sequence[tuple[float | None, float, Sequence[float]]]
        if problem.is_discrete:
            small, large = [1, 2, 40], [2049, 2050, 30000]
            plan = [(None, modest, small), (None, 0, small), (None, late, large), (None, last, [])]
        else:
            few = [(1, modest, [8]), (100, last, [1.1]), (6, last, [0.1])]
            more = [(1, 0, [1]), (0.1, late, [1e-6]), (2.5, last, [])]
            most = [(0.1, last, []), (1, last, []), (100, late, [3.5, 300]), (17, modest, [])]
            most += [(0.1, modest, [1e-200, 1e-30, 0.5])]
            plan = context.pick(few, few + more, few + more + most)
        parts = (250, 5) if problem.is_discrete else context.pick([250], [250], [250, 5])
        for shape, share, volumes in plan:
            _, time = _at(problem, shape, share)
            if not volumes:  # none are listed, so take some with most of the second moment below
                end = solution_of(problem.kernel, shape, float(time)).end
                volumes = [float(f"{end / part:.1g}") for part in parts]
            yield from _cases((shape, time), volumes)
        yield from _outside(problem, modest)

    return cases


def _outside(problem: CoagulationProblem, modest: float) -> Iterator[Case]:
    """Yield test cases that lie outside the claim on the accuracy of the library's coagulation
    values, such as a negative time.

    Each breaks one hypothesis of the claim, and so shows that the claim fails without it.
    """
    shape = None if problem.is_discrete else 0.5
    yield from _cases((shape, 0), [0])
    yield from _cases(
        _at(problem, shape, modest), [-1, 0, 2.5] if problem.is_discrete else [1e-230]
    )
    yield from _cases(_at(problem, shape, -0.05), [1])
    if problem.before_gelation:
        yield from _cases(_at(problem, shape, 1.5), [1])
    if not problem.is_discrete:
        yield from _cases((1e12, 0), [1.00002])
