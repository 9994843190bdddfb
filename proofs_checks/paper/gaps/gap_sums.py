"""Prove by induction the identities and bounds on finite sums that the proof of Lemma 4 needs. The
sums are over the numbers F(a) of gaps of a cells, with arbitrary weights m(a).
"""

from proofs_checks.paper.gaps.drift import ON_A_FEW_STATES
from proofs_checks.proving.induction import by_induction
from proofs_checks.step import Setting

LENGTHS = r"$K \in \mathbb N$, $\ell \in \mathbb N$, $\ell \le K$"
WHOLE = r"\forall i\colon F(i) = 0 \lor F(i) \ge 1"
AT_MOST_ALL = r"\forall i\colon F(i) \le n_t"
POSITIVE = r"\forall i\colon i \ge 0 \Rightarrow m(i) \ge 0"

WEIGHTED, MERGES = "m(a) F(a)", r"m(a) F(a) F(\ell - a)"
HALVES = r"m(a) F(a) \mathbf 1_{2a = \ell}"
LOSSES = r"(m(\ell) + m(a)) (F(a) - \mathbf 1_{a = \ell})"
GAINS = r"(m(a) + m(\ell - a)) F(a) (F(\ell - a) - \mathbf 1_{2a = \ell})"


def up_to(end: str, term: str) -> str:
    """Return the LaTeX for the sum of ``term``, with the summation index a running from 0 to
    ``end``.
    """
    return rf"\sum_{{a=0}}^{{{end}}} {term}"


def so_far(term: str, end: str = "j-1") -> str:
    """Return the LaTeX for the sum of ``term`` over the index a = 0, …, ``end``, in parentheses.

    By default the sum stops at j − 1, as the hypothesis of a proof by induction on j needs.
    """
    return f"({up_to(end, term)})"


S, U = f"$S = {up_to('K', WEIGHTED)}$", f"$U = {up_to('K', LOSSES)}$"
G, H, V = (
    "${} = {}$".format(name, up_to(r"\ell", term))
    for name, term in [("G", MERGES), ("H", HALVES), ("V", GAINS)]
)
NUMBER, CELLS = up_to("K", "F(a)"), up_to("K", "a F(a)")

LOST = Setting(f"Let {LENGTHS}, {S} and {U}.").machine(
    "lost",
    rf"$U = ({NUMBER} - 2)\, m(\ell) + S$.",
    by_induction(
        "F m",
        rf"{so_far(LOSSES)} = ({so_far('F(a)')} - 2 \cdot \mathbf 1_{{\ell < j}})\, m(\ell) + "
        + so_far(WEIGHTED),
        "K + 1",
    ),
    {"- 2": "- 1"},
)


def gain(end: str) -> str:
    return f"({so_far(MERGES, end)} - {so_far(HALVES, end)})"


GAINED = Setting(rf"Let $\ell \in \mathbb N$, {G}, {H} and {V}.").machine(
    "gained",
    "$V = 2 (G - H)$.",
    by_induction(
        "F m",
        rf"j \le \ell + 1 \Rightarrow {so_far(GAINS)}"
        + " = {} + {} - {}".format(*map(gain, ["j-1", r"\ell", r"\ell - j"])),
        r"\ell + 1",
    ),
    {"(G - H)": "G"},
    because="The second half of the sum is the first, read backwards.",
)

WEIGHTS = Setting(f"Let {LENGTHS}, ${WHOLE}$, ${POSITIVE}$ and {S}.")

ONE_TERM = WEIGHTS.machine(
    "one-term",
    r"$0 \le m(\ell) F(\ell) \le S$.",
    by_induction(
        "F m",
        rf"0 \le {so_far(WEIGHTED)} \land (j > \ell \Rightarrow m(\ell) F(\ell) \le "
        rf"{so_far(WEIGHTED)})",
        "K + 1",
        r"\ell",
    ),
    {r"\le S": r"\le S/2"},
    tested_by=ON_A_FEW_STATES,
)

SIZES = (WEIGHTS + f"Let ${AT_MOST_ALL}$, {G} and {H}.").machine(
    "sizes",
    r"$0 \le H \le S$ and $0 \le G \le S n_t$.",
    by_induction(
        "F m",
        r"0 \le {S} \land (j \le \ell + 1 \Rightarrow 0 \le {H} \le {S} \land 0 \le {G} \le {S} "
        r"n_t) "
        r"\land (j > \ell \Rightarrow {first} \le {S})".format(
            S=so_far(WEIGHTED), G=so_far(MERGES), H=so_far(HALVES), first=so_far(WEIGHTED, r"\ell")
        ),
        "K + 1",
        r"\ell + 1",
        also=[r"\ell - j"],
    ),
    {r"S n_t": "S"},
    tested_by=ON_A_FEW_STATES,
)

AT_MOST_THE_CIRCLE = Setting(rf"Let $K \in \mathbb N$, ${WHOLE}$ and {S}.").machine(
    "at-most-the-circle",
    rf"If $\forall i\colon n k\, m(i) \le i$, then $n k S \le {CELLS}$.",
    by_induction("F m", rf"n k {so_far(WEIGHTED)} \le {so_far('a F(a)')}", "K + 1"),
    {r"S \le": "S <"},
    tested_by=ON_A_FEW_STATES,
)

WHOLE_CIRCLE = Setting(rf"Let $K \in \mathbb N$ and {S}.").machine(
    "whole-circle",
    rf"If $\forall i\colon i \le K \Rightarrow n k\, m(i) = i$, then $n k S = {CELLS}$.",
    by_induction(
        "F m", rf"j \le K + 1 \Rightarrow n k {so_far(WEIGHTED)} = {so_far('a F(a)')}", "K + 1"
    ),
    {r"i \le K": "i < K"},
    tested_by=ON_A_FEW_STATES,
)
