"""Prove that SMALL-FIRST finds a maximum matching (Proposition 1), by translating the Python source
of the library's matching loop into z3 terms.
"""

import inspect
from collections.abc import Callable, Iterator
from functools import partial

import z3

from geomatch.matching import _kernel
from proofs_checks.paper.offline.sweep_runs import ON_MATCHES, ON_ROUNDS
from proofs_checks.proving.kernel import Theorem, Theory, UnprovedError, variable
from proofs_checks.proving.loops import INFINITY, ROUNDED, TIME, Array, loop_of
from proofs_checks.proving.reading import Method
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.proving.solver import Term
from proofs_checks.proving.terms import SolverTerms
from proofs_checks.step import Setting

INT, REAL = z3.IntSort(), z3.RealSort()
n, m, radius = z3.Int("n"), z3.Int("m"), z3.Real("radius")
x, y = z3.Array("x", INT, REAL), z3.Array("y", INT, REAL)
sigma, pi = z3.Array("sigma", INT, INT), z3.Array("pi", INT, INT)
t, e, f, k = TIME, variable("e"), variable("f"), variable("k")
END = n + m


def within(index: Term, low: Term, high: Term) -> Term:
    return z3.And(low <= index, index < high)


def adjacent(u: Term, v: Term) -> Term:
    return z3.Or(z3.Abs(ROUNDED(u - v)) < radius, radius == INFINITY)


def at(term: Term, time: Term) -> Term:
    """Return a z3 term with ``time`` in place of its time variable t."""
    return z3.substitute(term, (t, time))


class Sweep:
    """A z3 model of the loop in the offline matching algorithm SMALL-FIRST, translated from its
    Python source, for any numbers of offline and online points.

    It comes with a proved invariant: the loop's indices stay in range, and each iteration advances
    past at least one point.
    """

    def __init__(self, theory: Theory, terms: SolverTerms, edit: tuple[str, str]) -> None:
        compiled = _kernel("sweep").match_in_order
        function = getattr(compiled, "py_func", compiled)
        source = inspect.getsource(function).replace(*edit)
        sides = Array(x, n), Array(sigma, n), Array(y, m), Array(pi, m)
        self.loop = loop = loop_of(theory, source, function.__globals__, *sides, radius)
        if not {"i", "j", "size", "partner"} <= loop.state.keys() or len(loop.returned) < 2:
            raise UnprovedError(
                "the proof needs SMALL-FIRST's loop to have the variables i, j, size and partner, "
                "and to return the partners and the size"
            )
        self.i, self.j, self.size = i, j, size = [loop.state[name] for name in ("i", "j", "size")]
        lengths = theory.assume("sides of the sizes $n$ and $m$", n >= 0, m >= 0)
        self.progress = theory.induction(
            "each round passes a point",
            z3.And(
                *(within(index, size, length + 1) for index, length in [(i, n), (j, m)]),
                size >= 0,
                z3.Implies(loop.running, i + j >= t),
            ),
            t,
            *[lengths, loop.start, loop.step],
            paths=loop.paths,
        )
        self.ended = [lengths, self.progress(t=END)]
        terms.bind(n=n, m=m, sim=adjacent, s=at(loop.returned[1], END))


def permutation(theory: Theory) -> Theorem:
    """Declare, and return, an axiom for the z3 proof of the offline matching algorithm: the array
    ``pi``, which sorts the online points, is a permutation of their indices.
    """
    undone = z3.Function("rank", INT, INT)(pi[k]) == k
    return theory.assume(
        "a permutation of the online indices",
        z3.Implies(within(k, 0, m), z3.And(within(pi[k], 0, m), undone)),
    )


def ends(sweep: Sweep, theory: Theory, terms: SolverTerms) -> Iterator[Theorem]:
    """Yield the facts which prove that SMALL-FIRST's loop uses only valid indices, and has stopped
    after n + m rounds.
    """
    terms.bind(t=t, R=partial(at, sweep.loop.running), V=partial(at, sweep.loop.in_bounds))
    yield from [sweep.progress, permutation(theory)(k=sweep.j), *sweep.ended]


def valid(sweep: Sweep, theory: Theory, terms: SolverTerms) -> Iterator[Theorem]:
    """Yield the facts which prove that SMALL-FIRST's loop returns a valid matching.

    The proof keeps three arrays of its own beside the loop's: the offline and the online end of
    each match, and the match that set each entry of the result.
    """
    loop, i, j, size = sweep.loop, sweep.i, sweep.j, sweep.size
    order = permutation(theory)
    matches, blank = at(size, t + 1) > size, z3.Array("blank", INT, INT)
    p, q, which = (variable(name, blank.sort()) for name in ("p", "q", "which"))
    writes = [(p, size, i), (q, size, j), (which, pi[j], size)]
    records, start, step = theory.define(
        t,
        {
            array: (blank, z3.If(matches, z3.Store(array, *write), array))
            for array, *write in writes
        },
    )
    p, q, which = (record(t) for record in records)
    partner = loop.state["partner"].entries
    facts = [loop.start, loop.step, start, step, sweep.progress]
    recorded = theory.induction(
        "the matches ascend, are edges and are recorded",
        z3.Implies(
            within(e, 0, size),
            z3.And(
                within(p[e], 0, i),
                within(q[e], 0, j),
                z3.Implies(within(f, 0, e), z3.And(p[f] < p[e], q[f] < q[e])),
                adjacent(x[p[e]], y[q[e]]),
                partner[pi[q[e]]] == sigma[p[e]],
            ),
        ),
        t,
        *[*facts, order(k=j), order(k=q[e])],
        also_at=[{"e": f}],
    )
    nothing_else = theory.induction(
        "nothing else is recorded",
        z3.Or(partner[k] == -1, z3.And(within(which[k], 0, size), k == pi[q[which[k]]])),
        t,
        *[*facts, *loop.filled],
    )
    returned = loop.returned[0]
    arrays = {"p": p, "q": q, "w": which, "P": returned.entries}
    arrays |= {"x": x, "y": y, "sigma": sigma, "pi": pi}
    terms.bind(**{name: at(array, END).__getitem__ for name, array in arrays.items()})
    terms.bind(e=e, f=f, k=k, l=returned.length)
    yield from [recorded(t=END), nothing_else(t=END), *sweep.ended]


def optimal(sweep: Sweep, theory: Theory, terms: SolverTerms) -> Iterator[Theorem]:
    """Yield the facts which prove that no matching is larger than the one that SMALL-FIRST's loop
    returns.

    This is an exchange argument. Any rival matching is changed as the loop runs, so that all its
    edges, except one for each match made so far, join points that the loop has not yet passed.
    """
    loop, i, j, size, edges = sweep.loop, sweep.i, sweep.j, sweep.size, z3.Int("K")
    u, v = variable("u", REAL), variable("v", REAL)
    ascending = theory.assume(
        "in ascending order",
        *(
            z3.Implies(z3.And(e >= 0, within(f, e, length)), side[e] <= side[f])
            for side, length in [(x, n), (y, m)]
        ),
    )
    monotone = theory.assume(
        "Rounding keeps order and zero",
        ROUNDED(0) == 0,
        z3.Implies(u <= v, ROUNDED(u) <= ROUNDED(v)),
    )
    # Each edge of the rival matching has two ends, and each end names its edge: so no two edges
    # share an end.
    names = ("a", "b", "edge_of_x", "edge_of_y")
    given = [z3.Array(f"given_{name}", INT, INT) for name in names]
    rival = a, b, edge_of_x, edge_of_y = [variable(name, sigma.sort()) for name in names]

    def ahead(a: Term, b: Term, edge_of_x: Term, edge_of_y: Term, *first: Term) -> Term:
        live = [within(a[e], first[1], n), within(b[e], first[2], m), adjacent(x[a[e]], y[b[e]])]
        named = [edge_of_x[a[e]] == e, edge_of_y[b[e]] == e]
        return z3.Implies(within(e, first[0], edges), z3.And(*live, *named))

    matching = theory.assume("matching of the graph has $K$ edges", ahead(*given, 0, 0, 0))

    # When the loop matches x_i to y_j, the rival's edge q at y_j takes the online end of its edge p
    # at x_i. That frees one edge number, the hole, and the edge numbered ``size`` moves into it.
    p, q = edge_of_x[i], edge_of_y[j]
    has_p = z3.And(within(p, size, edges), a[p] == i)
    has_q = z3.And(within(q, size, edges), b[q] == j)
    hole = z3.If(has_p, p, z3.If(has_q, q, size))
    swaps = z3.And(has_p, has_q)
    b_swapped = z3.If(swaps, z3.Store(b, q, b[p]), b)
    y_moved = z3.Store(edge_of_y, b[size], hole)
    after_a_match = [
        z3.Store(a, hole, a[size]),
        z3.Store(b_swapped, hole, b_swapped[size]),
        z3.Store(edge_of_x, a[size], hole),
        z3.If(swaps, z3.Store(y_moved, b[p], z3.If(q == size, hole, q)), y_moved),
    ]
    matches = at(size, t + 1) > size
    rules = zip(rival, given, after_a_match, strict=True)
    sequences, start, step = theory.define(
        t, {array: (first, z3.If(matches, then, array)) for array, first, then in rules}
    )
    a, b, edge_of_x, edge_of_y = now = [sequence(t) for sequence in sequences]
    p, q = edge_of_x[i], edge_of_y[j]

    def difference(one: Term, other: Term) -> Term:
        return x[one] - y[other]

    here, zero = difference(i, j), z3.RealVal(0)
    uncrossed, this = difference(a[q], b[p]), difference(a[e], b[e])
    comparisons = [
        *[(difference(i, b[p]), uncrossed), (uncrossed, difference(a[q], j))],
        *[(this, here), (here, this), (here, zero), (zero, here)],
    ]
    lie_ahead = theory.induction(
        "the rival's other edges lie ahead",
        ahead(*now, size, i, j),
        t,
        *[loop.start, loop.step, start, step, sweep.progress, matching],
        *(ascending(e=low, f=high) for low, high in [(i, a[e]), (j, b[e]), (i, a[q]), (j, b[p])]),
        *(monotone(u=low, v=high) for low, high in comparisons),
        also_at=[{"e": p}, {"e": q}, {"e": size}],
        paths=[z3.And(path, size < edges) for path in loop.paths[:-1]],
    )
    terms.bind(K=edges)
    yield from [lie_ahead(t=END, e=at(size, END)), *sweep.ended]


Argument = Callable[[Sweep, Theory, SolverTerms], Iterator[Theorem]]


def from_the_source(argument: Argument, old: str = "", new: str = "") -> Method:
    """Return a check that runs the proof ``argument`` on the Python source of SMALL-FIRST's loop.

    To break the loop on purpose, so that the proof must fail, give a piece ``old`` of the source
    and its replacement ``new``.
    """
    return in_kernel(
        lambda theory, terms: argument(Sweep(theory, terms, (old, new)), theory, terms)
    )


def model_controls(argument: Argument, edits: dict[str, str]) -> dict[str, Method]:
    """Return, by label, the proof ``argument`` applied to each broken version of SMALL-FIRST's
    loop. ``edits`` maps a piece of the loop's source to its replacement.
    """
    method = partial(from_the_source, argument)
    return {f"`{new}` for `{old}`": method(old, new) for old, new in edits.items()}


LOOP = Setting(
    r"The library's loop for SMALL-FIRST is given two sides of the sizes $n$ and $m$, with the "
    r"points $x_i$ and $y_j$ in ascending order, and returns the size $s$. The sign ∼ marks an "
    r"edge: the difference, exact or rounded, is less than the radius in size, or the radius is "
    r"infinite. Rounding keeps order and zero."
)
INDICES = (
    r"The loop is also given the original indices $\sigma_i$ and $\pi_j$ of the points, and $\pi$ "
    r"is a permutation of the online indices."
)
ROUNDS = (
    rf"{INDICES} Its rounds are numbered from zero, and $t$ is any integer. The set $R$ holds the "
    r"rounds that run, and $V$ those that use no invalid index."
)
MATCHES = (
    r"The matches are numbered from zero, and for any integers $e$ and $f$, the match $e$ joins "
    r"$x(p_e)$ and $y(q_e)$."
)
RETURNED = (
    r"The loop returns the partners as an array $P$ of the length $l$. For any integer $k$, the "
    r"match $w_k$ is the one that set the entry $k$, if one did."
)
RIVAL = r"Some matching of the graph has $K$ edges."
TERMINATES = r"If $t \ge 0$, then $t \in V$ and $n + m \notin R$."
"""The statement that SMALL-FIRST's loop uses only valid indices and has stopped after n + m rounds.
The other steps need it, since they take the state after n + m rounds for the loop's result.
"""

ENDS = (LOOP + ROUNDS).machine(
    "ends",
    TERMINATES,
    from_the_source(ends),
    {"n + m": "n"},
    model_controls=model_controls(ends, {"i < len(offline)": "i <= len(offline)"}),
    tested_by=ON_ROUNDS,
)

VALID = (LOOP + INDICES + MATCHES + RETURNED).machine(
    "valid",
    r"If $0 \le e < s$, then $0 \le p_e < n$, $0 \le q_e < m$, $x(p_e) \sim y(q_e)$ and "
    r"$P(\pi(q_e)) = \sigma(p_e)$. If $0 \le f < e < s$, then $p_f < p_e$ and $q_f < q_e$. If $0 "
    r"\le k < m$, then $l = m$ and $P(k) = -1 \lor 0 \le w_k < s \land k = \pi(q(w_k))$.",
    from_the_source(valid),
    {},
    uses=[ENDS],
    needs=TERMINATES,
    auxiliary=ROUNDS.removeprefix(INDICES),
    model_controls=model_controls(valid, {"distance < radius": "distance <= radius"}),
    tested_by=ON_MATCHES,
)

OPTIMAL = (LOOP + RIVAL).machine(
    "optimal",
    r"$K \le s$.",
    from_the_source(optimal),
    {r"K \le s": "K < s"},
    uses=[ENDS],
    needs=TERMINATES,
    auxiliary=ROUNDS,
    because="The rival's edges are exchanged along the run, so that all but one for each match "
    "lie among the points not yet passed. At the end one side has none left.",
    model_controls=model_controls(
        optimal, {"offline[i] < online[j]": "offline[i] < online[j] or i == 70_000"}
    ),
    tested_by=ON_MATCHES,
)

MAXIMUM = (LOOP + MATCHES + RIVAL).machine(
    "maximum",
    r"If $0 \le e < s$, then $x(p_e) \sim y(q_e)$. If $0 \le f < e < s$, then $p_f \ne p_e$ and "
    r"$q_f \ne q_e$. Also $K \le s$.",
    by_solver(),
    {r"K \le s": "K < s", "f < e": r"f \le e"},
    uses=[VALID, OPTIMAL],
    auxiliary=f"{INDICES} {RETURNED}",
    tested_by=ON_MATCHES,
)
